/* Four floats at once, on any processor, with fastmath.h's functions for them. Any thread. */
#pragma once

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "dsp/fastmath.h"

typedef float Quad __attribute__((vector_size(16), may_alias));
typedef int32_t IntQuad __attribute__((vector_size(16), may_alias));
typedef double Halves __attribute__((vector_size(16))); /* for moving two floats as one */

/* Picks lanes from `a`, and from `b` for numbers past the last of `a`. */
#ifdef __clang__
#define SHUFFLE(Numbers, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(Numbers, a, b, ...) __builtin_shuffle(a, b, (Numbers){__VA_ARGS__})
#endif
#define QUAD_SHUFFLE(a, b, ...) SHUFFLE(IntQuad, a, b, __VA_ARGS__)

/* Two floats in each half. */
static inline Quad quad_load_pairs(const float *first, const float *second)
{
#ifdef __SSE2__ /* The compiler would load the second by itself, and then shuffle. */
    return _mm_loadh_pi(_mm_castsi128_ps(_mm_loadl_epi64((const __m128i_u *)first)), (const __m64 *)second);
#else
    double bits[2];
    memcpy(&bits[0], first, sizeof bits[0]);
    memcpy(&bits[1], second, sizeof bits[1]);
    return (Quad)(Halves){bits[0], bits[1]};
#endif
}

/* The same two in both. */
static inline Quad quad_load_pair(const float *pair)
{
    double bits = 0;
    memcpy(&bits, pair, sizeof bits);
    return (Quad)(Halves){bits, bits};
}

/* Half 0 or 1. */
static inline void quad_store_pair(float *pair, Quad x, int half)
{
    double bits = ((Halves)x)[half];
    memcpy(pair, &bits, sizeof bits);
}

static inline Quad quad_abs(Quad x)
{
    return (Quad)((IntQuad)x & INT32_MAX);
}

/* With no AVX, GCC 12 builds each constant vector from one float, in two instructions, wherever it is used.
 * It takes these as operands, as it cannot see what they are. */
static inline const Quad *quad_constants(const Quad *constants)
{
    __asm__("" : "+r"(constants));
    return constants;
}

#define QUAD_OF(x) \
    {              \
        x, x, x, x \
    }

/* For x from -126 up to 127. */
static inline Quad quad_exp2(Quad x)
{
    static const Quad terms[] = {QUAD_OF(1),           QUAD_OF(EXP2_TERM_1), QUAD_OF(EXP2_TERM_2),
                                 QUAD_OF(EXP2_TERM_3), QUAD_OF(EXP2_TERM_4), QUAD_OF(127.5F)};
    const Quad *c = quad_constants(terms);
    IntQuad biased = __builtin_convertvector(x + c[5], IntQuad);
    Quad fraction = x - __builtin_convertvector(biased - 127, Quad);
    return (Quad)(biased << 23) * EXP2_POLYNOMIAL(fraction, c[0], c[1], c[2], c[3], c[4]);
}

/* A whole cycle is 2^32. */
static inline Quad quad_sine(IntQuad phase)
{
    static const Quad terms[] = {QUAD_OF(SINE_TERM_1), QUAD_OF(SINE_TERM_3), QUAD_OF(SINE_TERM_5),
                                 QUAD_OF(SINE_TERM_7), QUAD_OF(0x1p-32F),    QUAD_OF(0.25F)};
    const Quad *c = quad_constants(terms);
    Quad centred = __builtin_convertvector(phase, Quad) * c[4];
    Quad folded = c[5] - quad_abs(c[5] - quad_abs(centred));
    return (Quad)((IntQuad)SINE_POLYNOMIAL(folded, c[0], c[1], c[2], c[3]) ^ (phase & INT32_MIN));
}
