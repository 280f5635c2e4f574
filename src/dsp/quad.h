/* Four floats at once, on any processor, with fastmath.h's functions for them. Any thread. */
#pragma once

#include "dsp/fastmath.h"

typedef float Quad __attribute__((vector_size(16), may_alias));
typedef int32_t IntQuad __attribute__((vector_size(16), may_alias));

static inline Quad quad_abs(Quad x)
{
    return (Quad)((IntQuad)x & INT32_MAX);
}

/* For x from -126 up to 127. */
static inline Quad quad_exp2(Quad x)
{
    IntQuad biased = __builtin_convertvector(x + 127.5F, IntQuad);
    Quad fraction = x - __builtin_convertvector(biased - 127, Quad);
    return (Quad)(biased << 23) * EXP2_NEAR_ZERO(fraction);
}

/* A whole cycle is 2^32. */
static inline Quad quad_sine(IntQuad phase)
{
    Quad centred = __builtin_convertvector(phase, Quad) * 0x1p-32F;
    Quad folded = 0.25F - quad_abs(0.25F - quad_abs(centred));
    return (Quad)((IntQuad)SINE_QUARTER(folded) ^ (phase & INT32_MIN));
}
