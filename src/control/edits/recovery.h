/* Keeping displaced edits in the bank `recovered`. Control thread; a worker writes them. */
#pragma once

#include "control/synth.h"

/* Keeps the patch of a part if it was edited; with WHOLE_SETUP, each patch and the setup. It does nothing
 * unless the synth keeps a library, as it does under a service. */
void recovery_keep(PadloomSynth *synth, const Baseline *baseline, const Setup *setup, int part);

/* The same for the setup alone. */
void recovery_keep_setup(PadloomSynth *synth, const Baseline *baseline, const Setup *setup);

/* If a name or a bank's name is among the recovered, waits until all that has been kept can be found. */
void recovery_await(PadloomSynth *synth, const char *name);
