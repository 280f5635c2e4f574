/* Keeping a synth in step with a sound whose file has been renamed. Control thread. */
#pragma once

#include "control/library/references.h"
#include "control/synth.h"

/* What is playing from that file takes the new name, and keeps its edits. So do the songs of the open set
 * list. */
void synth_follow_rename(PadloomSynth *synth, const OwnSound *before, const OwnSound *after,
                         const References *references);
