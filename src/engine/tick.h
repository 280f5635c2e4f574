/* The work done once a tick: controls glide, tables change hands, voices step or end. Audio thread. */
#pragma once

#include "engine/state.h"

void tick_begin(Engine *engine);
