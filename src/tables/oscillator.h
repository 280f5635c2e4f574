/* From a base wave and a list of harmonics to the amplitude of every harmonic. Builder threads. */
#pragma once

#include "params/params.h"
#include "tables/fft.h"

/* Index n is harmonic n; index 0 is unused. */
typedef struct {
    float complex at[MAX_HARMONICS + 1];
} Harmonics;

/* False when memory runs out. */
bool oscillator_harmonics(const LayerValues *values, FftPlans *plans, Harmonics *harmonics);
