/* Loading a patch or a setup that has been found. Control thread. Parts count from 0. */
#pragma once

#include "control/synth.h"

bool synth_load_patch(PadloomSynth *synth, int part, const BankPatch *found, const Reporter *reporter);
bool synth_load_setup(PadloomSynth *synth, const SetupPlace *found, const Reporter *reporter);
