/* Weighs the taps of some frames with NEON. For strips.h alone.
 *
 * An in-order processor waits for each result, unless it is given other work meanwhile. So the steps come in
 * groups of loads, or of products, that do not wait for each other. */
#pragma once

#include "dsp/interpolator.h"
#include "dsp/route.h"

/* 32-bit ARM has half the registers. */
#ifdef __aarch64__
enum { VECTORS_AT_ONCE = 2 };
#else
enum { VECTORS_AT_ONCE = 1 };
#endif
enum { FRAMES_AT_ONCE = VECTORS_AT_ONCE * LANES, LOOKS_WEIGHTS_UP = false };

typedef Floats TapWeights[INTERPOLATOR_TAPS][VECTORS_AT_ONCE]; /* from the first tap that is used */

/* The compiler may move nothing across this. */
VECTOR_INLINE void end_group(void)
{
    __asm__ volatile("" : : : "memory");
}

/* An index would put the vector in memory. */
VECTOR_INLINE float lane_of(Floats x, int lane)
{
    return lane == 0   ? vgetq_lane_f32(x, 0)
           : lane == 1 ? vgetq_lane_f32(x, 1)
           : lane == 2 ? vgetq_lane_f32(x, 2)
                       : vgetq_lane_f32(x, 3);
}

/* NEON adds a product in place, which suits a sum of powers better than Horner's rule. It multiplies by a
 * single lane, so the coefficients need few registers. */
VECTOR_INLINE void weigh(InterpolatorId id, const Route *route, size_t at, TapWeights weights)
{
    enum { PAIRS = INTERPOLATOR_TAPS / 2 };
    const int terms = interpolator_taps(id), pairs = terms / 2;
    const float(*polynomials)[INTERPOLATOR_TERMS] = interpolator_polynomials[id];
    __asm__("" : "+r"(polynomials)); /* or each coefficient becomes a whole vector, and is loaded by itself */
    Floats powers[INTERPOLATOR_TERMS][VECTORS_AT_ONCE], halves[2][PAIRS][VECTORS_AT_ONCE], higher[PAIRS];
    float slopes[PAIRS];
    for (int i = 0; i < VECTORS_AT_ONCE; i++)
        powers[1][i] = ((const Floats *)(route->fractions + at))[i];
    for (int t = 0; t < pairs; t++) {
        Floats terms_from_2 = vld1q_f32(polynomials[t] + 2);
        __asm__("" : "+w"(terms_from_2));
        higher[t] = terms_from_2;
        slopes[t] = polynomials[t][1];
        for (int i = 0; i < VECTORS_AT_ONCE; i++)
            halves[0][t][i] = vld1q_dup_f32(polynomials[t]);
    }
    for (int i = 0; i < VECTORS_AT_ONCE; i++)
        powers[2][i] = powers[1][i] * powers[1][i];
    for (int t = 0; t < pairs; t++)
        for (int i = 0; i < VECTORS_AT_ONCE; i++)
            halves[1][t][i] = rounded(powers[1][i] * slopes[t]);
#pragma GCC unroll 4
    for (int term = 2; term < INTERPOLATOR_TERMS; term++) {
        for (int i = 0; i < VECTORS_AT_ONCE && term + 1 < terms; i++)
            powers[term + 1][i] = powers[(term + 1) / 2][i] * powers[term / 2 + 1][i];
        for (int t = 0; t < pairs && term < terms; t++)
            for (int i = 0; i < VECTORS_AT_ONCE; i++)
                halves[term % 2][t][i] += powers[term][i] * lane_of(higher[t], term - 2);
    }
    for (int t = 0; t < pairs; t++) {
        for (int i = 0; i < VECTORS_AT_ONCE; i++) {
            weights[pairs + t][i] = halves[0][t][i] + halves[1][t][i];
            weights[pairs - 1 - t][i] = halves[0][t][i] - halves[1][t][i];
        }
    }
}

/* Each frame's mid and side are multiplied by one lane of the weights, so nothing needs shuffling. */
VECTOR_INLINE void interpolate(InterpolatorId id, const float *frames, const uint32_t *places,
                               TapWeights weights, float *pairs)
{
    float32x2_t sums[FRAMES_AT_ONCE], samples[2][FRAMES_AT_ONCE];
    const float *taps[FRAMES_AT_ONCE];
    for (int frame = 0; frame < FRAMES_AT_ONCE; frame++) {
        taps[frame] = frame_at(frames, places[frame]);
        __asm__("" : "+r"(taps[frame])); /* so that neighbours are loaded together */
    }
#pragma GCC unroll 3
    for (int tap = 0; tap < INTERPOLATOR_TAPS; tap += 2) {
        if (tap >= interpolator_taps(id))
            break;
        Floats shares[2][VECTORS_AT_ONCE];
        for (int next = 0; next < 2; next++) {
            for (int i = 0; i < VECTORS_AT_ONCE; i++) {
                shares[next][i] = weights[tap + next][i];
                __asm__("" : "+w"(shares[next][i])); /* or each lane is loaded by itself */
            }
        }
        for (int frame = 0; frame < FRAMES_AT_ONCE; frame++)
            for (int next = 0; next < 2; next++)
                samples[next][frame] = vld1_f32(taps[frame] + 2 * (tap + next));
        end_group();
        for (int next = 0; next < 2; next++) {
            for (int frame = 0; frame < FRAMES_AT_ONCE; frame++) {
                float32x2_t product =
                    samples[next][frame] * lane_of(shares[next][frame / LANES], frame % LANES);
                if (tap + next == 0)
                    __asm__("" : "+w"(product)); /* as rounded() does */
                sums[frame] = tap + next > 0 ? sums[frame] + product : product;
            }
        }
        end_group();
    }
    for (int frame = 0; frame < FRAMES_AT_ONCE; frame++)
        vst1_f32(pairs + 2 * frame, sums[frame]);
}
