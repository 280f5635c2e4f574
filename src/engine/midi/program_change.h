/* Asking the control thread for a program. Audio thread. */
#pragma once

#include "engine/state.h"

/* `number` counts from 0, as in the message. */
void program_change_apply(Engine *engine, const Channel *channel, int number);
