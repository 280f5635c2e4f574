/* Asks for tables that follow the controllers and routes which reshape a spectrum. Audio thread. */
#pragma once

#include "engine/state.h"

/* Returns whether the layer's tables must change. */
bool tables_follow_controllers(Engine *engine, Layer *layer);
