/* How a voice starts and ends. Audio thread. */
#pragma once

#include "engine/voice/voice.h"

/* Prepares a voice and asks for its table. */
void voice_open(Voice *voice, Layer *layer, const Note *note, uint64_t seed, const Timing *timing);
void voice_close(Voice *voice);

/* An oscillator's voice has no source of its own, and follows its parent's spans. */
void voice_open_within(Voice *voice, Layer *oscillator, Voice *parent, const Timing *timing);

/* If the table is there, makes the voice's first span due at the present frame. */
void voice_try_start(Voice *voice, const Timing *timing);

/* These act from the present frame, unless the note began late. A slur moves the voice to another key with no
 * new attack, which a note that has not been heard yet cannot do. */
bool voice_can_slur(const Voice *voice, const Timing *timing);
void voice_slur(Voice *voice, const Note *note, const Timing *timing);
void voice_release(Voice *voice, const Timing *timing);
void voice_fade_out(Voice *voice, float fade_s, const Timing *timing);

/* Fades out quickly, whatever is owed. */
void voice_cut(Voice *voice, const Timing *timing);

/* Begins the release or fade that is owed, if its time has come. */
void voice_end_when_due(Voice *voice, const Timing *timing);

/* Whether it will never be heard again. Ask at the end of a span. */
bool voice_is_over(const Voice *voice, const Timing *timing);
