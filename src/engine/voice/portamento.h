/* Whether, and how, a new note glides from the last. Audio thread. */
#pragma once

#include "engine/mix/part.h"
#include "engine/time/timing.h"

bool portamento_is_wanted(const Instrument *instrument, const Note *note, bool is_overlapping);
void portamento_glide_from(Note *note, float pitch, const Instrument *instrument, const Timing *timing);
