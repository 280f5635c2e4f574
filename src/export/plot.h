/* Draws a layer as SVG, with the code that plays it. Main thread. */
#pragma once

#include <stdio.h>

#include "params/params.h"

/* Envelopes, filter curve, and a pad layer's spectrum and profile, for one key. False when memory runs out.
 */
bool plot_layer(FILE *out, const char *title, const LayerValues *values, int key, uint32_t rate_hz);
