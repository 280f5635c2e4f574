/* From a voice's modulators to the targets of its ramps. After the kernel, this is where the time goes.
 * Audio thread. */
#pragma once

#include "engine/voice/voice.h"

#define voice_step_modulators PER_KERNEL(voice_step_modulators)
#define voice_aim PER_KERNEL(voice_aim)
#define voice_filter_lfo PER_KERNEL(voice_filter_lfo)
#define voice_find_pitch PER_KERNEL(voice_find_pitch)
#define voice_follow PER_KERNEL(voice_follow)
#define voice_span_s PER_KERNEL(voice_span_s)
#define voice_fade_in PER_KERNEL(voice_fade_in)

/* Begins the span that starts at `frame`, for some voices of one layer. */
enum { VOICES_STEPPED_TOGETHER = 32 };
typedef void VoiceStepper(Voice *const *voices, int count, uint64_t frame, const Timing *timing);
DECLARE_PER_KERNEL(VoiceStepper, voices_step);

/* Moves the LFOs and envelopes that routes read on to this frame. */
void voice_step_modulators(Voice *voice, uint64_t frame, const Timing *timing);

/* Aims the ramps at the span's end again, `frames` away. */
void voice_aim(Voice *voice, int frames, const Timing *timing);

/* The filter's LFO at the end of the span, from -1 to 1, whatever its depth. */
float voice_filter_lfo(const Voice *voice, const Plan *plan, const Timing *timing);

/* Sets `key_pitch` and `sounding_pitch`. */
void voice_find_pitch(Voice *voice, const Timing *timing);

/* Steps an oscillator's voice through its parent's span, and aims its filter and amplifier. */
void voice_follow(Voice *voice, const Voice *parent, const Timing *timing);

/* For stepped envelopes: how long its next span may be, if straight ramps are to follow them and its fades.
 */
float voice_span_s(Voice *voice, const Plan *plan);

/* Applies the fade-in to the span that a source has just rendered. Call it while `fade_in_s` is above 0. */
void voice_fade_in(Voice *voice, Bus *bus, const Timing *timing);
