/* A wave as its harmonics, and the steps that work on those directly. Builder threads.
 * `params` and `lists` point at an oscillator's first parameter. */
#pragma once

#include <complex.h>

#include "params/params.h"

/* The wave is the sum of Re(at[n] e^(2 pi i n x)). Index 0 is the offset that a shaper or a warp leaves. */
typedef struct {
    float complex at[MAX_HARMONICS + 1];
} Harmonics;

static inline double harmonic_power(float complex harmonic)
{
    return (double)crealf(harmonic) * crealf(harmonic) + (double)cimagf(harmonic) * cimagf(harmonic);
}

/* One copy of the wave at each harmonic in the list. */
void harmonics_stack(Harmonics *harmonics, NumberList *const *lists);
void harmonics_filter(Harmonics *harmonics, const float *params, NumberList *const *lists);
void harmonics_adjust(Harmonics *harmonics, const float *params);
void harmonics_shift(Harmonics *harmonics, const float *params);
void harmonics_resample(Harmonics *harmonics, const float *params, double fundamental_hz);
void harmonics_favour_multiples(Harmonics *harmonics, const float *params);
