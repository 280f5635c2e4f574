/* The channel mode messages, CC 120 to 127. Audio thread. */
#pragma once

#include "engine/state.h"

void modes_apply(Engine *engine, Channel *channel, int controller, int value);
