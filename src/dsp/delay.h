/* Delay lines, in memory that someone else owns. Audio thread, once they have been placed. */
#pragma once

#include <stddef.h>

#include "dsp/bus.h"
#include "dsp/fastmath.h"

/* With no `floats`, it only counts what would be used. */
typedef struct {
    float *floats;
    size_t used;
} Arena;

static inline float *arena_take(Arena *arena, size_t count)
{
    arena->used += count;
    return arena->floats ? arena->floats + arena->used - count : NULL;
}

typedef struct {
    float *samples;
    uint32_t mask;
    uint32_t written;
} Delay;

static inline Delay delay_place(Arena *arena, float longest_frames)
{
    enum { STAGGER_FLOATS = 80 }; /* keeps lines of one size out of each other's cache sets */
    uint32_t size = TICK_FRAMES;
    while ((float)size < longest_frames + TICK_FRAMES + 4)
        size *= 2;
    return (Delay){arena_take(arena, size + STAGGER_FLOATS), size - 1, 0};
}

static inline void delay_push(Delay *delay, float sample)
{
    delay->samples[delay->written++ & delay->mask] = sample;
}

/* At 1, the latest sample. */
static inline float delay_at(const Delay *delay, uint32_t frames)
{
    return delay->samples[(delay->written - frames) & delay->mask];
}

/* A cubic through four samples; `frames` is at least 2. */
static inline float delay_between(const Delay *delay, float frames)
{
    int whole = (int)frames;
    float x = frames - (float)whole;
    float newer = delay_at(delay, whole - 1), from = delay_at(delay, whole);
    float to = delay_at(delay, whole + 1), older = delay_at(delay, whole + 2);
    float cubic = 3 * (from - to) + older - newer;
    return from + 0.5F * x * (to - newer + x * (newer - 2 * from + to - cubic + x * cubic));
}

static inline void delay_write(Delay *delay, const float *samples, uint32_t count)
{
    uint32_t start = delay->written & delay->mask;
    uint32_t first = count <= delay->mask - start ? count : delay->mask + 1 - start;
    memcpy(delay->samples + start, samples, first * sizeof *samples);
    if (first < count)
        memcpy(delay->samples, samples + first, (count - first) * sizeof *samples);
    delay->written += count;
}

/* From `frames` back, which is at least `count`. */
static inline void delay_read(const Delay *delay, uint32_t frames, float *samples, uint32_t count)
{
    uint32_t start = (delay->written - frames) & delay->mask;
    uint32_t first = count <= delay->mask - start ? count : delay->mask + 1 - start;
    memcpy(samples, delay->samples + start, first * sizeof *samples);
    if (first < count)
        memcpy(samples + first, delay->samples, (count - first) * sizeof *samples);
}

/* A whole-frame delay that fades over to a new length, and so never bends the pitch. */
typedef struct {
    uint32_t from, to;
    Ramp share; /* of `to` */
    float progress;
} Tap;

static inline void tap_aim(Tap *tap, float frames, float tick_s, bool at_once)
{
    const float fade_s = 0.04F;
    uint32_t whole = (uint32_t)(max_of(frames, 1) + 0.5F);
    if (at_once || tap->progress >= 1) {
        uint32_t from = at_once ? whole : tap->to;
        *tap = (Tap){from, whole, {0, 0}, from == whole};
    }
    tap->progress = min_of(1, tap->progress + tick_s / fade_s);
    ramp_aim(&tap->share, smoothstep(tap->progress), false);
}

static inline float tap_read(const Tap *tap, const Delay *delay, Span span, int i)
{
    float to = delay_at(delay, tap->to);
    return tap->from == tap->to ? to : lerp(delay_at(delay, tap->from), to, ramp_at(tap->share, span, i));
}

/* Keeps a feedback loop bounded: unchanged up to 1, then bending to a ceiling of 2. */
static inline float restrain(float x)
{
    x = clamp(x, -3, 3);
    float excess = x - clamp(x, -1, 1);
    return x - 0.25F * excess * fabsf(excess);
}
