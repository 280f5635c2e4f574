/* Weighs the taps of a vector of frames on x86. For strips.h alone. */
#pragma once

#include "dsp/interpolator.h"
#include "dsp/route.h"

enum { FRAMES_AT_ONCE = LANES, LOOKS_WEIGHTS_UP = LANES == 4 };

typedef Floats TapWeights[INTERPOLATOR_TAPS]; /* from the first tap that is used */

/* Mirrored taps share the even and odd halves of one polynomial. */
VECTOR_INLINE void weigh(InterpolatorId id, const Route *route, size_t at, TapWeights weights)
{
    int pairs = interpolator_taps(id) / 2;
    Floats z = *(const Floats *)(route->fractions + at), square = z * z;
    for (int t = 0; t < pairs; t++) {
        const float *c = interpolator_polynomials[id][t];
        Floats even = (pairs > 2 ? (c[4] * square + c[2]) * square : c[2] * square) + c[0];
        Floats odd = (pairs > 2 ? (c[5] * square + c[3]) * square : c[3] * square) + c[1];
        weights[pairs + t] = even + z * odd;
        weights[pairs - 1 - t] = even - z * odd;
    }
}

/* In each quad: one lane of `a` twice, and then that of `b` twice. */
VECTOR_INLINE Floats lane_twice_of_each(Floats a, Floats b, int lane)
{
    return lane == 0   ? X86(shuffle_ps)(a, b, _MM_SHUFFLE(0, 0, 0, 0))
           : lane == 1 ? X86(shuffle_ps)(a, b, _MM_SHUFFLE(1, 1, 1, 1))
           : lane == 2 ? X86(shuffle_ps)(a, b, _MM_SHUFFLE(2, 2, 2, 2))
                       : X86(shuffle_ps)(a, b, _MM_SHUFFLE(3, 3, 3, 3));
}

/* Two taps of a frame are weighed where they lie, in one quad. That leaves the sums of its even taps and of
 * its odd ones. */
VECTOR_INLINE Floats weigh_row(InterpolatorId id, const float *frames, const uint32_t *places,
                               const Floats *weights, int row)
{
    const float *taps[LANES];
    for (int lane = 0; lane < LANES; lane += 4)
        taps[lane] = frame_at(frames, places[lane + row]);
    Floats sum = rounded(load_quads(taps, 0) * lane_twice_of_each(weights[0], weights[1], row));
    for (int tap = 2; tap < interpolator_taps(id); tap += 2)
        sum += load_quads(taps, 2 * tap) * lane_twice_of_each(weights[tap], weights[tap + 1], row);
    return sum;
}

VECTOR_INLINE void interpolate(InterpolatorId id, const float *frames, const uint32_t *places,
                               const TapWeights weights, float *pairs)
{
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
        Floats first = weigh_row(id, frames, places, weights, 2 * half);
        ((Floats *)pairs)[half] = add_halves(first, weigh_row(id, frames, places, weights, 2 * half + 1));
    }
}
