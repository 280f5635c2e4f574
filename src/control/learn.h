/* Learning and forgetting MIDI bindings. Control thread. */
#pragma once

#include "control/synth.h"

/* Binds the next controller that moves to this parameter. Live, the wait ends after LEARN_PATIENCE_S, so that
 * a request left behind cannot take the next pedal that is pressed. */
enum { LEARN_PATIENCE_S = 30 };
bool learn_start(PadloomSynth *synth, ParamAddress target, Fault *fault);
void learn_stop(PadloomSynth *synth);
void learn_poll(PadloomSynth *synth, double now_s);

/* Each takes bindings away whole. The second refuses a parameter that has none. */
void learn_clear_slot(PadloomSynth *synth, int slot);
bool learn_forget(PadloomSynth *synth, ParamAddress target, Fault *fault);

/* Binds a controller to the parameter that the synth is learning, and to that alone. */
void learn_bind(PadloomSynth *synth, ControllerId controller);
