/* Real Fourier transforms through FFTW, planned once for each size. Any thread but the audio thread. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct FftPlans FftPlans;

/* Every caller gets the process's one set of plans, which lasts until the last frees it. NULL when memory
 * runs out. */
FftPlans *fft_plans_new(void);
void fft_plans_free(FftPlans *plans);

/* `length` is a power of two, `bins` holds length / 2 + 1 values, and both arrays are aligned to 64 bytes.
 * Neither transform scales, and each may destroy its input. False when memory runs out. */
bool fft_forward(FftPlans *plans, size_t length, float *samples, float complex *bins);
bool fft_inverse(FftPlans *plans, size_t length, float complex *bins, float *samples);
