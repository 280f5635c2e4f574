/* Reading a parameter's present value. Control thread. */
#pragma once

#include "control/synth.h"

/* Copies a value out, the live ones under status/ included. False when memory runs out. */
bool synth_get(PadloomSynth *synth, ParamAddress address, Value *value);
