/* The power with which a layer plays a held chord, worked out from its settings. Control thread. */
#pragma once

#include "control/loudness/power.h"
#include "control/settings/settings.h"
#include "tables/fft.h"

/* Adds it to the map of the layer's output. It knows the sources that an import has, and no routes.
 * False when memory runs out. */
bool chord_add_layer(const Settings *patch, int layer, FftPlans *plans, PowerMap outputs[OUTPUT_DRY + 1]);
