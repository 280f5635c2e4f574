/* What a sequencer's step plays, and for how long. Audio thread. */
#pragma once

#include "engine/state.h"

void step_play(Engine *engine, Part *part, SeqStep step);

/* Adds the keys that have come since to the step just played, if that was a chord. */
void step_join(Engine *engine, Part *part, SeqStep step);

/* Releases the notes that end by `frame`, and returns the frame at which the next does. */
uint64_t step_end_notes(Engine *engine, Sequencer *sequencer, uint64_t frame);
