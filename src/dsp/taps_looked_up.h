/* Weighs the long interpolator's taps for four frames, by way of weight_rows. For strips.h alone. */
#pragma once

#include "dsp/route.h"

/* Shuffled as whole numbers, a quad need not be copied first. */
#define SPREAD(x, ...) ((Quad)QUAD_SHUFFLE((IntQuad)(x), (IntQuad)(x), __VA_ARGS__))

/* Gives the sums of the even taps and of the odd ones. */
VECTOR_INLINE Quad look_up_frame(const float *frames, const Route *route, size_t at, Quad fraction)
{
    typedef float LooseQuad __attribute__((vector_size(sizeof(Quad)), aligned(4), may_alias));
    const LooseQuad *taps = (const LooseQuad *)frame_at(frames, route->places[at]);
    const WeightRow *row = (const WeightRow *)((const char *)weight_rows + route->rows[at]);
    Quad first = row->slopes[0] * fraction + row->starts[0],
         last = row->slopes[1] * fraction + row->starts[1];
    return taps[0] * SPREAD(first, 0, 0, 1, 1) + taps[1] * SPREAD(first, 2, 2, 3, 3) + taps[2] * last;
}

VECTOR_INLINE Quad finish_two(Quad first, Quad second)
{
    return QUAD_SHUFFLE(first, second, 0, 1, 4, 5) + QUAD_SHUFFLE(first, second, 2, 3, 6, 7);
}

VECTOR_INLINE void look_up(const float *frames, const Route *route, size_t at, float *pairs)
{
    Quad z = *(const Quad *)(route->fractions + at);
    ((Quad *)pairs)[0] = finish_two(look_up_frame(frames, route, at, SPREAD(z, 0, 0, 0, 0)),
                                    look_up_frame(frames, route, at + 1, SPREAD(z, 1, 1, 1, 1)));
    ((Quad *)pairs)[1] = finish_two(look_up_frame(frames, route, at + 2, SPREAD(z, 2, 2, 2, 2)),
                                    look_up_frame(frames, route, at + 3, SPREAD(z, 3, 3, 3, 3)));
}
