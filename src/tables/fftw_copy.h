/* Padloom's own copy of FFTW. The planner is global and takes no lock, and its wisdom changes the bits of a
 * result, so the host's copy is never used. One thread at a time. */
#pragma once

#include <complex.h> /* first, so that FFTW uses C's complex type */
#include <stdbool.h>

#include <fftw3.h>

#define FFTW_FUNCTIONS(X) \
    X(plan_dft_r2c_1d)    \
    X(plan_dft_c2r_1d)    \
    X(execute_dft_r2c)    \
    X(execute_dft_c2r)    \
    X(destroy_plan)       \
    X(cleanup)

typedef struct {
    void *library;
#define MEMBER(name) __typeof__(fftwf_##name) *(name);
    FFTW_FUNCTIONS(MEMBER)
#undef MEMBER
} FftwCopy;

bool fftw_copy_open(FftwCopy *fftw);

/* Its plans must have been destroyed. */
void fftw_copy_close(FftwCopy *fftw);
