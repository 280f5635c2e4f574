/* Reads a table for one voice, whose neighbouring frames lie in the lanes. A chord of any size therefore
 * leaves no lane idle. For the vector kernel alone. */
#pragma once

#include "dsp/taps_looked_up.h"

#ifdef __SSE2__
#include "dsp/taps_x86.h"
#else
#include "dsp/taps_neon.h"
#endif

/* A tick of one voice, as frames of mid and side. */
typedef struct {
    alignas(64) float pairs[2 * TICK_FRAMES];
} Strip;

/* Over a tick ahead, in an oversampled table. */
enum { PREFETCH_FRAMES = 3 * TICK_FRAMES };

/* Moves the head on, but leaves its gains out. `second` takes the spectrum that lies `offset` bytes on, and
 * may be NULL. It also fetches what the next tick will read, as no processor follows so many streams by
 * itself. A head enters a new cache line about every fourth frame. */
VECTOR_INLINE void read_strips(InterpolatorId id, TableHead *head, Strip *first, Strip *second,
                               uint32_t offset, int frames)
{
    const bool looks_up = LOOKS_WEIGHTS_UP && id == INTERPOLATOR_LONG && !second;
    Route route;
    lay_route(head, looks_up, &route);
    __asm__("" : "+m"(route)); /* or the compiler holds it in registers that the weights need */
    uint32_t count = (uint32_t)frames, delta = (uint32_t)head->step_delta;
    head->phase += count * head->step + count * (count + 1) / 2 * delta;
    head->step += count * delta;
    const float *start = frame_at(head->frames, (INTERPOLATOR_TAPS - interpolator_taps(id)) / 2);
    const float *starts[2] = {start, start + offset / sizeof(float)};
    Strip *strips[2] = {first, second};
    for (size_t at = 0; at < count; at += FRAMES_AT_ONCE) {
        TapWeights weights;
        weigh(id, &route, at, weights);
        for (int spectrum = 0; spectrum < (second ? 2 : 1); spectrum++) {
            for (int lane = 0; lane < FRAMES_AT_ONCE; lane++)
                if (frames_in_lanes()[lane % LANES] % 4 == 0)
                    __builtin_prefetch(
                        frame_at(starts[spectrum], route.places[at + lane]) + 2 * PREFETCH_FRAMES, 0, 2);
            if (LOOKS_WEIGHTS_UP && looks_up)
                look_up(start, &route, at, first->pairs + 2 * at);
            else
                interpolate(id, starts[spectrum], route.places + at, weights,
                            strips[spectrum]->pairs + 2 * at);
        }
    }
}
