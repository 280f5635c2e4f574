/* Four floats at once, on any processor, with fastmath.h's functions for them. Any thread. */
#pragma once

#include "dsp/fastmath.h"

typedef float Quad __attribute__((vector_size(16), may_alias));
typedef int32_t IntQuad __attribute__((vector_size(16), may_alias));

/* Picks lanes from `a`, and from `b` for numbers past the last of `a`. */
#ifdef __clang__
#define SHUFFLE(Numbers, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(Numbers, a, b, ...) __builtin_shuffle(a, b, (Numbers){__VA_ARGS__})
#endif
#define QUAD_SHUFFLE(a, b, ...) SHUFFLE(IntQuad, a, b, __VA_ARGS__)

/* Two floats, in both halves. */
static inline Quad quad_load_pair(const float *pair)
{
    typedef double Halves __attribute__((vector_size(16)));
    double bits = 0;
    memcpy(&bits, pair, sizeof bits);
    return (Quad)(Halves){bits, bits};
}

/* Half 0 or 1. */
static inline void quad_store_pair(float *pair, Quad x, int half)
{
    typedef double Halves __attribute__((vector_size(16)));
    double bits = ((Halves)x)[half];
    memcpy(pair, &bits, sizeof bits);
}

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
