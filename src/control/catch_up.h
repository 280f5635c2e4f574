/* One order of events: what the control thread does after a program change must find the new patch. */
#pragma once

#include "control/synth.h"

/* Returns once the program changes that have been played or sent, and all that waited for them, have taken
 * effect. Call it before reading or changing settings for someone else. It waits for a block or two just
 * after a program change, and otherwise not at all. */
void synth_catch_up(PadloomSynth *synth, CatchUp extent);
