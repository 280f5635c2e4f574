/* Where a head reads at each frame of a tick. For the vector kernel alone. */
#pragma once

#include <stddef.h>

#include "dsp/kernel.h"
#include "dsp/vector.h"
#include "dsp/weight_rows.h"

typedef struct {
    alignas(sizeof(Words)) uint32_t places[TICK_FRAMES]; /* in table frames */
    float fractions[TICK_FRAMES];                        /* less one half */
    uint32_t rows[TICK_FRAMES]; /* offsets into weight_rows, in bytes, where those are used */
} Route;

VECTOR_INLINE const float *frame_at(const float *frames, uint32_t place)
{
    return frames + 2 * (size_t)place;
}

/* The lanes take the frames in the order that makes interpolate() write them in theirs. */
VECTOR_INLINE Words frames_in_lanes(void)
{
    Words frames = {0};
#pragma GCC unroll 16
    for (int lane = 0; lane < LANES; lane++)
        frames[lane] = lane % 2 + lane / 4 * 2 + lane / 2 % 2 * LANES / 2;
    return frames;
}

/* Whole numbers make the phase exact, however a tick is cut. */
VECTOR_INLINE void lay_route(const TableHead *head, bool finds_rows, Route *route)
{
    _Static_assert(PHASE_FRACTION_BITS == 22, "the fraction is that of a float from 2 to 3");
    const uint32_t fraction = (1U << PHASE_FRACTION_BITS) - 1, bits_of_two = 0x40000000;
    const Words frame = frames_in_lanes();
    uint32_t delta = (uint32_t)head->step_delta;
    Words phase = head->phase + frame * head->step + frame * (frame + 1) / 2 * delta;
    Words stride = LANES * head->step + (LANES * frame + LANES * (LANES + 1) / 2) * delta;
#pragma GCC unroll 16
    for (int at = 0; at < TICK_FRAMES; at += LANES) {
        *(Words *)(route->places + at) = phase >> PHASE_FRACTION_BITS;
        *(Floats *)(route->fractions + at) = (Floats)((phase & fraction) | bits_of_two) - 2.5F;
        if (finds_rows)
            *(Words *)(route->rows + at) =
                ((phase & fraction) >> (PHASE_FRACTION_BITS - WEIGHT_ROW_BITS)) * (uint32_t)sizeof(WeightRow);
        phase += stride;
        stride += LANES * LANES * delta;
    }
}
