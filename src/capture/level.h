/* The volume that makes a captured patch as loud as the factory's. Any thread but the audio thread. */
#pragma once

#include "capture/analysis.h"

/* Each layer's `amp/velocity`. */
#define CAPTURE_VELOCITY_SHARE 0.8

/* The layer's `amp/volume`. The layers' peaks together make 0 dB. */
double level_of_layer(const Analysis *analysis, int layer);

/* The `patch/volume`. */
double level_of_patch(const Analysis *analysis);
