/* Text that lists values to go over a patch, as `PATH=VALUE PATH=VALUE`. A value runs up to the next path, so
 * it may hold spaces, but no equals sign. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "params/params.h"

typedef bool OverrideTaker(void *user, ParamAddress address, const char *value, Fault *fault);

/* Stops at the first fault. */
bool overrides_read(const char *text, OverrideTaker *take, void *user, Fault *fault);
