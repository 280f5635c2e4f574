/* The names of programs and controllers, as a MIDI Name Document. Any thread but the audio thread. */
#pragma once

#include "plugin/instance.h"

/* Returns XML, which the caller frees; or NULL. `model` must need no escaping. */
char *midnam_write(Instance *instance, const char *model);
