/* What an effect's parameters are until they are set: its preset's values, else its type's. Any thread. */
#pragma once

#include "params/params.h"

/* `type` is under 0 when it has not been set either. */
float preset_value(ParamAddress address, int preset, int type);

int preset_type(int preset);
