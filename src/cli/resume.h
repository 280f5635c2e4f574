/* Making the live synth from a saved state and the flags. Main thread. */
#pragma once

#include "cli/options.h"
#include "padloom/state.h"

/* As synth_options_new_synth(), but the synth starts from the state at `path` and is kept there; a NULL path
 * gives a NULL state. Flags that the state has already seen are passed over, up to the first that is new.
 * Close the state before freeing the synth. */
PadloomSynth *resume_synth(const SynthOptions *options, const char *path, PadloomState **state);

/* The same settings, only to be looked at. No file is made, locked or changed. */
PadloomSynth *resume_trial(const SynthOptions *options, const char *path, PadloomState **state);
