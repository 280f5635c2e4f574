/* What an effect does to the power of a sound, on average over its sweep. Control thread. */
#pragma once

#include "control/loudness/power.h"

/* Turns the input in `wet` into the wet sound, and returns the dry sound's gain. Both include the mix. */
float effect_power_apply(const EffectValues *values, PowerMap *wet);
