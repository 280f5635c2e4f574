/* Splitting and layering in one step. Control thread. Parts count from 0. */
#pragma once

#include "control/synth.h"

enum { NO_SPLIT = -1 };

/* Loads a patch by name into a new part, which hears what `part` hears but leaves program changes to it. With
 * a split key, the new part takes over the keys below that one. A refusal changes nothing, and says why. */
bool remote_add_part(PadloomSynth *synth, int part, const char *name, int split_key, int *added,
                     Fault *fault);
