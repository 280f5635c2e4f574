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

/* A ring whose first tick is repeated after its end, so that any span of it can be read or written in one
 * piece. It is no longer than it must be, which keeps the reverb in the cache. */
typedef struct {
    float *samples;
    int size;
    int position; /* of the next sample */
} Delay;

static inline Delay delay_place(Arena *arena, float longest_frames)
{
    enum { SLACK = 2 * MAX_WIDE_LANES }; /* for what is written past the end of a span */
    int size = (((int)longest_frames + SLACK) / TICK_FRAMES + 2) * TICK_FRAMES;
    return (Delay){arena_take(arena, size + 2 * TICK_FRAMES + SLACK), size, 0};
}

/* Where the next span is to be written, before delay_advance(). */
static inline float *delay_head(const Delay *delay)
{
    return delay->samples + delay->position;
}

static inline void delay_advance(Delay *delay, int frames)
{
    float *head = delay_head(delay);
    if (delay->position < TICK_FRAMES)
        wide_copy(head + delay->size, head, frames);
    delay->position += frames;
    if (delay->position >= delay->size) {
        delay->position -= delay->size;
        wide_copy(delay->samples, delay->samples + delay->size, delay->position);
    }
}

static inline void delay_write(Delay *delay, const float *samples, int frames)
{
    wide_copy(delay_head(delay), samples, frames);
    delay_advance(delay, frames);
}

/* Up to a tick of samples, from `frames` back. At 1, the first is the latest. */
static inline const float *delay_past(const Delay *delay, int frames)
{
    int start = delay->position - frames;
    return delay->samples + (start < 0 ? start + delay->size : start);
}

/* For neighbouring frames, each with a delay of its own: taps[k] is from `frames` - k back, counted from
 * the first lane's frame. The delays rise or fall from lane to lane, and mostly they are all the same. */
static inline void delay_taps(const Delay *delay, IntWide frames, Wide taps[4])
{
    if (frames[0] == frames[WIDE_LANES - 1]) {
        const float *oldest = delay_past(delay, frames[0]);
        for (int k = 0; k < 4; k++)
            taps[k] = wide_load(oldest + k);
    } else {
        IntWide places = delay->position + wide_lane_numbers() - frames;
        places += (places < 0) & delay->size;
        wide_gather(delay->samples, (const int32_t *)&places, taps);
    }
}

/* A loop through a delay that is shorter than the span is run in pieces no longer than that delay. They may
 * start at any frame, so their samples need this much room. */
typedef struct {
    alignas(32) float samples[TICK_FRAMES + MAX_WIDE_LANES];
} Padded;

static inline Padded padded_from(const float samples[TICK_FRAMES])
{
    Padded padded;
    memcpy(padded.samples, samples, TICK_FRAMES * sizeof *samples);
    memset(padded.samples + TICK_FRAMES, 0, MAX_WIDE_LANES * sizeof *samples);
    return padded;
}

/* Start with an empty piece at the span's offset. Returns false after the last. */
static inline bool span_next_piece(Span span, int longest, Span *piece)
{
    int most = longest < WIDE_LANES ? longest : longest & -WIDE_LANES;
    piece->offset += piece->frames;
    int left = span.offset + span.frames - piece->offset;
    piece->frames = left < most ? left : most;
    return left > 0;
}

/* A whole-frame delay that fades over to a new length, and so never bends the pitch. */
typedef struct {
    int from, to;
    Ramp share; /* of `to` */
    float progress;
} Tap;

static inline void tap_aim(Tap *tap, float frames, float tick_s, bool at_once)
{
    const float fade_s = 0.04F;
    int whole = (int)(max_of(frames, 1) + 0.5F);
    if (at_once || tap->progress >= 1) {
        int from = at_once ? whole : tap->to;
        *tap = (Tap){from, whole, {0, 0}, from == whole};
    }
    tap->progress = min_of(1, tap->progress + tick_s / fade_s);
    ramp_aim(&tap->share, smoothstep(tap->progress), false);
}

static inline int tap_shortest(const Tap *tap)
{
    return tap->from < tap->to ? tap->from : tap->to;
}

/* The span at the tap, or `further` frames further back. It lies in the line, or during a fade in `room`. */
static inline const float *tap_read(const Tap *tap, const Delay *delay, int further, Span span, Padded *room)
{
    const float *to = delay_past(delay, tap->to + further);
    if (tap->from == tap->to)
        return to;
    const float *from = delay_past(delay, tap->from + further);
    for (int i = 0; i < span.frames; i += WIDE_LANES)
        wide_store(room->samples + i,
                   wide_lerp(wide_load(from + i), wide_load(to + i), ramp_wide(tap->share, span, i)));
    return room->samples;
}

/* For a line too long to stay in the cache: sends for what the next tick will write and read. */
static inline void tap_prefetch(const Tap *tap, const Delay *delay)
{
    enum { FLOATS_PER_CACHE_LINE = 16 };
    for (int i = FLOATS_PER_CACHE_LINE - 1; i < TICK_FRAMES; i += FLOATS_PER_CACHE_LINE) {
        __builtin_prefetch(delay_head(delay) + i, 1);
        __builtin_prefetch(delay_past(delay, tap->to) + i);
    }
}

/* Keeps a feedback loop bounded: unchanged up to 1, then bending to a ceiling of 2. */
static inline Wide restrain(Wide x)
{
    x = wide_clamp(x, -3, 3);
    Wide excess = x - wide_clamp(x, -1, 1);
    return x - 0.25F * excess * wide_abs(excess);
}
