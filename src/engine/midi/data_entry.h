/* Registered and non-registered parameter numbers. Audio thread. */
#pragma once

#include "engine/state.h"

/* Returns whether the controller is one of those that select or set an RPN or NRPN. */
bool data_entry_apply(Engine *engine, Channel *channel, int controller, int value);
