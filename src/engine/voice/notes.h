/* How a part turns keys into voices: ranges, tuning, and poly, mono and legato playing. Audio thread. */
#pragma once

#include "engine/state.h"

/* Whether the part is on, and the key and its velocity are within its ranges. */
bool notes_part_takes(const Part *part, const Note *note);

/* `from_key` is the key that a Portamento Control message named, or NO_KEY. */
void notes_press(Engine *engine, Part *part, Note note, int from_key);

/* Plays a sequencer's note, which the part's ranges do not filter. */
void notes_play_step(Engine *engine, Part *part, Note note, bool is_overlapping);

/* Forgets a key, or with NO_KEY all of the channel's. A one-note patch falls back to a key still held. */
void notes_lift(Engine *engine, Part *part, Channel *channel, int key);

/* Moves sounding notes to the present tuning. */
void notes_retune(Engine *engine);

/* A key that is struck again no longer belongs to the patches that the part had before. */
void notes_take_from_older(Part *part, const Note *note);
