/* When the control thread's regular work is next needed. Control thread. */
#pragma once

#include "control/synth.h"

/* The time by which padloom_poll() must run, unless the engine stirs first. It may have passed. */
double synth_poll_due_s(PadloomSynth *synth);
