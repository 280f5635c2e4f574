/* MIDI bindings in the setup: making the engine's list of them, and adding one that was learned.
 * Control thread. */
#pragma once

#include "control/synth.h"

/* NULL when memory runs out. */
Bindings *bindings_from_settings(const Settings *master);

/* The binding slot for a parameter: its own if it has one, else the first free one; -1 when all are taken. */
int learn_find_slot(const Settings *master, ParamAddress target);

/* Binds a controller to the parameter that the synth is learning, and to that alone. */
void learn_bind(PadloomSynth *synth, ControllerId controller);
