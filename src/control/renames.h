/* Keeping a synth in step with a sound whose file has been renamed. Control thread. */
#pragma once

#include "control/library/own_sounds.h"
#include "control/synth.h"

/* What is playing from that file takes the new name, and keeps its edits. */
void synth_follow_rename(PadloomSynth *synth, const OwnSound *before, const OwnSound *after);
