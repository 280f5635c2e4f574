/* A tick of stereo sound, and a gain that ramps across it. Audio thread. */
#pragma once

#include "dsp/kernel.h"

typedef struct {
    alignas(64) float left[TICK_FRAMES];
    float right[TICK_FRAMES];
} Bus;

/* A run of frames within the tick. A bus holds them from its own index 0. */
typedef struct {
    int offset;
    int frames;
} Span;

typedef struct {
    float start[2], end[2];
} GainRamp;

/* Sets the gains for the end of the coming tick; with `at_once`, for all of it. */
static inline void gain_ramp_aim(GainRamp *ramp, float left, float right, bool at_once)
{
    *ramp = (GainRamp){{at_once ? left : ramp->end[0], at_once ? right : ramp->end[1]}, {left, right}};
}

static inline void bus_clear(Bus *bus)
{
    *bus = (Bus){0};
}

static inline void bus_add(Bus *restrict to, const Bus *restrict from, const GainRamp *ramp, Span span)
{
    GainRamp gain = *ramp;
    for (int i = 0; i < span.frames; i++) {
        float share = (float)(span.offset + i + 1) / TICK_FRAMES;
        to->left[i] += from->left[i] * (gain.start[0] + (gain.end[0] - gain.start[0]) * share);
        to->right[i] += from->right[i] * (gain.start[1] + (gain.end[1] - gain.start[1]) * share);
    }
}
