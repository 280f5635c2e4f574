/* Turns settings into instruments and commands. Control thread. */
#pragma once

#include "control/sync/sync.h"

/* Give every part, or one, a new instrument. Sounding notes keep the old. */
bool sync_load_setup(EngineSync *sync, const Setup *setup);
bool sync_load_part(EngineSync *sync, const Setup *setup, int part);

/* Passes on a value that has just changed, making its part or layer if that is new. */
bool sync_update(EngineSync *sync, const Setup *setup, ParamAddress address);
