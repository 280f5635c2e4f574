/* Where each harmonic lies, how strong it is and how wide. Builder threads. */
#pragma once

#include "tables/fft.h"
#include "tables/recipe.h"

/* Frequencies are multiples of the fundamental. */
typedef struct {
    double ratio;
    double half_width;
    float amplitude;
} Partial;

typedef struct {
    int count;
    Partial at[MAX_HARMONICS];
} Partials;

/* False when memory runs out. */
bool partials_find(const LayerValues *values, const TableModulation *modulation, double fundamental_hz,
                   FftPlans *plans, Partials *partials);

/* The lower ones, quickly and roughly. Any thread but the audio thread. */
bool partials_sketch(const LayerValues *values, double fundamental_hz, FftPlans *plans, Partials *partials);

/* Any thread. Which of pad/anchors, which must not be empty, is nearest. */
int partials_anchor(const LayerValues *values, double hz);
