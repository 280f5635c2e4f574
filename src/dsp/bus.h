/* A tick of stereo sound, and a gain that ramps across it. Audio thread. */
#pragma once

#include "dsp/kernel.h"
#include <string.h>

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

static const GainRamp unit_gain = {{1, 1}, {1, 1}};

/* Sets the gains for the end of the coming tick; with `at_once`, for all of it. */
static inline void gain_ramp_aim(GainRamp *ramp, float left, float right, bool at_once)
{
    *ramp = (GainRamp){{at_once ? left : ramp->end[0], at_once ? right : ramp->end[1]}, {left, right}};
}

/* A value that moves in a straight line across the tick. */
typedef struct {
    float start, end;
} Ramp;

static inline void ramp_aim(Ramp *ramp, float end, bool at_once)
{
    *ramp = (Ramp){at_once ? end : ramp->end, end};
}

/* At frame `i` of the span. */
static inline float ramp_at(Ramp ramp, Span span, int i)
{
    return ramp.start + (ramp.end - ramp.start) * ((float)(span.offset + i + 1) / TICK_FRAMES);
}

static inline float *bus_side(Bus *bus, int side)
{
    return side ? bus->right : bus->left;
}

static inline void bus_scale(Bus *bus, Ramp gain, Span span)
{
    for (int i = 0; i < span.frames; i++) {
        bus->left[i] *= ramp_at(gain, span, i);
        bus->right[i] *= ramp_at(gain, span, i);
    }
}

/* Moves a share of each side to the other. */
static inline void bus_cross(Bus *bus, Ramp share, Span span)
{
    for (int i = 0; i < span.frames; i++) {
        float moved = (bus->right[i] - bus->left[i]) * ramp_at(share, span, i);
        bus->left[i] += moved;
        bus->right[i] -= moved;
    }
}

/* The largest magnitude; NaN if there is one. Magnitudes sort as their bits do. */
static inline float side_peak(const float *samples, int frames)
{
    int32_t most = 0;
    for (int i = 0; i < frames; i++) {
        int32_t bits = 0;
        memcpy(&bits, samples + i, sizeof bits);
        most = (bits & INT32_MAX) > most ? bits & INT32_MAX : most;
    }
    float peak = 0;
    memcpy(&peak, &most, sizeof peak);
    return peak;
}

static inline float bus_peak(const Bus *bus, int frames)
{
    const float peaks[] = {side_peak(bus->left, frames), side_peak(bus->right, frames)};
    return side_peak(peaks, 2);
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
