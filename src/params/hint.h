/* What an unknown path was probably meant to be. Any thread but the audio thread. */
#pragma once

#include "params/params.h"

/* `typed` is in lower case, without the numbered prefixes that were understood. `scopes` has a bit for each
 * scope that it may lie in. The result is empty when nothing is near. */
ParamPath hint_for(const char *typed, unsigned scopes, bool is_folder);
