/* From a base wave, through every step in oscillator.def, to a list of harmonics. Builder threads. */
#pragma once

#include "tables/fft.h"
#include "tables/harmonics.h"

/* `params` and `lists` point at the oscillator's first parameter. False when memory runs out. */
bool oscillator_harmonics(const float *params, NumberList *const *lists, double fundamental_hz,
                          FftPlans *plans, Harmonics *harmonics);

/* The same for a custom wave, with `base` in place of its list. */
bool oscillator_harmonics_from(const Harmonics *base, const float *params, NumberList *const *lists,
                               double fundamental_hz, FftPlans *plans, Harmonics *harmonics);

/* As the first, but quickly and with aliases among the high harmonics. Any thread but the audio thread. */
bool oscillator_sketch(const float *params, NumberList *const *lists, double fundamental_hz, FftPlans *plans,
                       Harmonics *harmonics);
