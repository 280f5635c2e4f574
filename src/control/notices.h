/* Acts on what the engine has reported, and answers its requests. Control thread. */
#pragma once

#include "control/synth.h"

void synth_take_notices(PadloomSynth *synth);
