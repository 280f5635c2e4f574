/* Weighs the taps of some frames with NEON. For strips.h alone. */
#pragma once

#include "dsp/interpolator.h"
#include "dsp/route.h"

/* An in-order processor waits for each result, unless it is given other work meanwhile. That takes more
 * registers than 32-bit ARM has. */
#ifdef __aarch64__
enum { VECTORS_AT_ONCE = 2 };
#else
enum { VECTORS_AT_ONCE = 1 };
#endif
enum { FRAMES_AT_ONCE = VECTORS_AT_ONCE * LANES };

typedef Floats TapWeights[VECTORS_AT_ONCE][INTERPOLATOR_TAPS]; /* from the first tap that is used */

/* NEON adds a product in place, which suits a sum of powers better than Horner's rule. Each loop here holds
 * steps that do not wait for each other. */
VECTOR_INLINE void weigh(InterpolatorId id, const Route *route, size_t at, TapWeights weights)
{
    const int terms = interpolator_taps(id), pairs = terms / 2;
    Floats powers[VECTORS_AT_ONCE][INTERPOLATOR_TERMS], halves[VECTORS_AT_ONCE][INTERPOLATOR_TAPS / 2][2];
    for (int i = 0; i < VECTORS_AT_ONCE; i++) {
        powers[i][0] = (Floats){1, 1, 1, 1};
        powers[i][1] = ((const Floats *)(route->fractions + at))[i];
    }
    for (int term = 2; term < terms; term++)
        for (int i = 0; i < VECTORS_AT_ONCE; i++)
            powers[i][term] = powers[i][term / 2] * powers[i][term - term / 2];
    for (int term = 0; term < terms; term++) {
        for (int i = 0; i < VECTORS_AT_ONCE; i++) {
            for (int t = 0; t < pairs; t++) {
                Floats product = powers[i][term] * interpolator_polynomials[id][t][term];
                if (term >= 2)
                    product += halves[i][t][term % 2];
                else if (term == 1)
                    product = rounded(product);
                halves[i][t][term % 2] = product;
            }
        }
    }
    for (int i = 0; i < VECTORS_AT_ONCE; i++) {
        for (int t = 0; t < pairs; t++) {
            weights[i][pairs + t] = halves[i][t][0] + halves[i][t][1];
            weights[i][pairs - 1 - t] = halves[i][t][0] - halves[i][t][1];
        }
    }
}

/* NEON multiplies by a single lane, so nothing needs shuffling. */
VECTOR_INLINE void interpolate(InterpolatorId id, const float *frames, const uint32_t *places,
                               TapWeights weights, float *pairs)
{
    float32x2_t sums[FRAMES_AT_ONCE];
    const float *taps[FRAMES_AT_ONCE];
    for (int frame = 0; frame < FRAMES_AT_ONCE; frame++)
        taps[frame] = frame_at(frames, places[frame]);
#pragma GCC unroll 6
    for (int tap = 0; tap < INTERPOLATOR_TAPS; tap++) {
        for (int i = 0; i < VECTORS_AT_ONCE && tap < interpolator_taps(id); i++) {
            Floats weight = weights[i][tap];
            __asm__("" : "+w"(weight)); /* or each lane is loaded by itself */
            for (int lane = 0, frame = i * LANES; lane < LANES; lane++, frame++) {
                float32x2_t product = vld1_f32(taps[frame] + 2 * tap) * weight[lane];
                if (tap == 0)
                    __asm__("" : "+w"(product)); /* as rounded() does */
                sums[frame] = tap > 0 ? sums[frame] + product : product;
            }
        }
    }
    for (int frame = 0; frame < FRAMES_AT_ONCE; frame++)
        vst1_f32(pairs + 2 * frame, sums[frame]);
}
