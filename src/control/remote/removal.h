/* Taking layers and the like out of a patch, and parts and bindings out of the setup. Control thread. */
#pragma once

#include "control/synth.h"

/* Takes away a part, a binding, or a layer or anything else that a patch numbers, named as in
 * `part/2/layer/3`, or empties `part/N/patch`. The next layer takes the place of the first. */
bool remote_remove(PadloomSynth *synth, const char *folder, Fault *fault);

/* Empties a patch as an edit, so that its saved version can still be had. */
bool remote_clear_patch(PadloomSynth *synth, int part, Fault *fault);

/* Lets a setting of the second spectrum follow the first again. */
bool remote_unset(PadloomSynth *synth, ParamAddress address, Fault *fault);
