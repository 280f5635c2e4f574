/* What a route aims at. A target is written as a path within the patch, with no layer. It is held as the
 * parameter's permanent number, plus TARGET_OSCILLATOR_STEP for each oscillator after the first; 0 is none.
 * Any thread. */
#pragma once

#include "params/params.h"

enum { TARGET_OSCILLATOR_STEP = 1 << 14 };

/* The address is in part 1 and layer 1. False for a number that is no target. */
bool target_find(float number, ParamAddress *address);

static inline float target_number(ParamAddress address)
{
    int oscillator = address.scope == SCOPE_OSCILLATOR ? address.index % MAX_OSCILLATORS : 0;
    return (float)(param_number(address) + TARGET_OSCILLATOR_STEP * oscillator);
}
