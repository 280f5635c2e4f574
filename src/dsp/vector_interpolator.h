/* The interpolator of interpolator.h for every lane, `count` frames at once. For the vector kernel alone. */
#pragma once

#include <float.h>

#include "dsp/interpolator.h"
#include "dsp/kernel.h"
#include "dsp/vector.h"

/* An in-order processor waits for each result, unless it is given the work of another frame meanwhile. That
 * takes more registers than the others have. */
#ifdef __aarch64__
enum { FRAMES_AT_ONCE = 2 };
#else
enum { FRAMES_AT_ONCE = 1 };
#endif

/* Of two products in a sum, the compiler may fuse either with the addition, and not the same one in a pair of
 * frames as in a single one. This rounds the first, so that a span sounds the same however it is cut. */
VECTOR_INLINE Floats rounded(Floats product)
{
#ifdef __aarch64__
    __asm__("" : "+w"(product));
#endif
    return product;
}

enum { TAP_PAIRS = INTERPOLATOR_TAPS / 2 };

typedef Floats TapWeights[INTERPOLATOR_TAPS];

/* The phase's fraction, less one half. */
VECTOR_INLINE Floats centred_fraction(Words phase)
{
    const uint32_t fraction = (1U << PHASE_FRACTION_BITS) - 1, exponent_of_one = 0x3F800000;
    return (Floats)((phase & fraction) << (FLT_MANT_DIG - 1 - PHASE_FRACTION_BITS) | exponent_of_one) - 1.5F;
}

#ifdef X86

/* Mirrored taps share the even and odd halves of one polynomial. */
VECTOR_INLINE void weigh(const Words *phases, TapWeights *weights, int count)
{
    for (int i = 0; i < count; i++) {
        Floats z = centred_fraction(phases[i]), square = z * z;
        for (int t = 0; t < TAP_PAIRS; t++) {
            const float *c = interpolator_polynomials[t];
            Floats even = (c[4] * square + c[2]) * square + c[0];
            Floats odd = (c[5] * square + c[3]) * square + c[1];
            weights[i][TAP_PAIRS + t] = even + z * odd;
            weights[i][TAP_PAIRS - 1 - t] = even - z * odd;
        }
    }
}

VECTOR_INLINE void interpolate(const float *taps[][LANES], const TapWeights *weights, Floats *mid,
                               Floats *side, int count)
{
    for (int i = 0; i < count; i++) {
        /* A row at a time, so that few addresses are held at once. */
        Floats pairs[TAP_PAIRS][4];
        for (int row = 0; row < 4; row++)
            for (int pair = 0; pair < TAP_PAIRS; pair++)
                pairs[pair][row] = load_quads(taps[i] + row, 4 * pair);
        for (int pair = 0; pair < TAP_PAIRS; pair++)
            transpose(pairs[pair]);
        mid[i] = pairs[0][0] * weights[i][0];
        side[i] = pairs[0][1] * weights[i][0];
        for (int tap = 1; tap < INTERPOLATOR_TAPS; tap++) {
            mid[i] += pairs[tap / 2][tap % 2 * 2] * weights[i][tap];
            side[i] += pairs[tap / 2][tap % 2 * 2 + 1] * weights[i][tap];
        }
    }
}

#else

/* NEON adds a product in place, which suits a sum of powers better than Horner's rule. Each loop here holds
 * steps that do not wait for each other. */
VECTOR_INLINE void weigh(const Words *phases, TapWeights *weights, int count)
{
    Floats powers[FRAMES_AT_ONCE][INTERPOLATOR_TERMS], halves[FRAMES_AT_ONCE][TAP_PAIRS][2];
    for (int i = 0; i < count; i++) {
        powers[i][0] = (Floats){1, 1, 1, 1};
        powers[i][1] = centred_fraction(phases[i]);
    }
    for (int term = 2; term < INTERPOLATOR_TERMS; term++)
        for (int i = 0; i < count; i++)
            powers[i][term] = powers[i][term / 2] * powers[i][term - term / 2];
    for (int term = 0; term < INTERPOLATOR_TERMS; term++) {
        for (int i = 0; i < count; i++) {
            for (int t = 0; t < TAP_PAIRS; t++) {
                Floats product = powers[i][term] * interpolator_polynomials[t][term];
                if (term >= 2)
                    product += halves[i][t][term % 2];
                else if (term == 1)
                    product = rounded(product);
                halves[i][t][term % 2] = product;
            }
        }
    }
    for (int i = 0; i < count; i++) {
        for (int t = 0; t < TAP_PAIRS; t++) {
            weights[i][TAP_PAIRS + t] = halves[i][t][0] + halves[i][t][1];
            weights[i][TAP_PAIRS - 1 - t] = halves[i][t][0] - halves[i][t][1];
        }
    }
}

/* NEON multiplies by a single lane, so each voice is weighed where it lies, and only the sums are transposed.
 */
VECTOR_INLINE void interpolate(const float *taps[][LANES], const TapWeights *weights, Floats *mid,
                               Floats *side, int count)
{
    float32x2_t sums[FRAMES_AT_ONCE][LANES];
#pragma GCC unroll 6
    for (int tap = 0; tap < INTERPOLATOR_TAPS; tap++) {
        for (int i = 0; i < count; i++) {
            Floats weight = weights[i][tap];
            __asm__("" : "+w"(weight)); /* or each lane is loaded by itself */
            for (int lane = 0; lane < LANES; lane++) {
                float32x2_t product = vld1_f32(taps[i][lane] + 2 * tap) * weight[lane];
                if (tap == 0)
                    __asm__("" : "+w"(product)); /* as rounded() does */
                sums[i][lane] = tap > 0 ? sums[i][lane] + product : product;
            }
        }
    }
    for (int i = 0; i < count; i++) {
        float32x4x2_t both =
            vuzpq_f32(vcombine_f32(sums[i][0], sums[i][1]), vcombine_f32(sums[i][2], sums[i][3]));
        mid[i] = both.val[0];
        side[i] = both.val[1];
    }
}

#endif
