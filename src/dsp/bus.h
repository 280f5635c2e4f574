/* A tick of stereo sound, and a gain that ramps across it. Audio thread.
 * Past the end of a span, a bus holds nothing of use, and these functions may write there. */
#pragma once

#include <string.h>

#include "dsp/kernel.h"
#include "dsp/wide.h"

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

static inline bool gain_is_steady(const GainRamp *gain)
{
    return gain->start[0] == gain->end[0] && gain->start[1] == gain->end[1];
}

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

#define FOUR_SHARES(n) ((n) + 1) / 64.0F, ((n) + 2) / 64.0F, ((n) + 3) / 64.0F, ((n) + 4) / 64.0F
#define SIXTEEN_SHARES(n) FOUR_SHARES(n), FOUR_SHARES((n) + 4), FOUR_SHARES((n) + 8), FOUR_SHARES((n) + 12)
_Static_assert(TICK_FRAMES == 64, "there is a share for each frame");

/* How far a ramp has come at each frame of the tick. Past the end, it stays there. */
static const float tick_shares[TICK_FRAMES + MAX_WIDE_LANES] = {
    SIXTEEN_SHARES(0), SIXTEEN_SHARES(16), SIXTEEN_SHARES(32), SIXTEEN_SHARES(48), 1, 1, 1, 1, 1, 1, 1, 1};

#define FOUR_COUNTS(n) (n) + 1, (n) + 2, (n) + 3, (n) + 4
#define SIXTEEN_COUNTS(n) FOUR_COUNTS(n), FOUR_COUNTS((n) + 4), FOUR_COUNTS((n) + 8), FOUR_COUNTS((n) + 12)

/* The steps that a ramp has taken at each frame of a span. */
alignas(64) static const float frame_counts[TICK_FRAMES] = {SIXTEEN_COUNTS(0), SIXTEEN_COUNTS(16),
                                                            SIXTEEN_COUNTS(32), SIXTEEN_COUNTS(48)};

static inline void wide_put(float *to, Wide x, BlockMode mode)
{
    wide_store(to, mode == BLOCK_ADD ? wide_load(to) + x : x);
}

/* From frame `i` of the span on. */
static inline Wide ramp_wide(Ramp ramp, Span span, int i)
{
    return ramp.start + (ramp.end - ramp.start) * wide_load(tick_shares + span.offset + i);
}

static inline bool ramp_stays_at(Ramp ramp, float value)
{
    return ramp.start == value && ramp.end == value;
}

static inline float *bus_side(Bus *bus, int side)
{
    return side ? bus->right : bus->left;
}

static inline void bus_scale(Bus *bus, Ramp gain, Span span)
{
    if (ramp_stays_at(gain, 1))
        return;
    for (int i = 0; i < span.frames; i += WIDE_LANES) {
        Wide now = ramp_wide(gain, span, i);
        *(Wide *)(bus->left + i) *= now;
        *(Wide *)(bus->right + i) *= now;
    }
}

/* Moves a share of each side to the other. */
static inline void bus_cross(Bus *bus, Ramp share, Span span)
{
    if (ramp_stays_at(share, 0))
        return;
    for (int i = 0; i < span.frames; i += WIDE_LANES) {
        Wide *left = (Wide *)(bus->left + i), *right = (Wide *)(bus->right + i);
        Wide moved = (*right - *left) * ramp_wide(share, span, i);
        *left += moved;
        *right -= moved;
    }
}

typedef struct {
    Wide most[2], total;
} Magnitudes;

static inline void magnitudes_take(Magnitudes *taken, const Bus *bus, int i, IntWide mask)
{
    Wide left = (Wide)((IntWide) * (const Wide *)(bus->left + i) & mask);
    Wide right = (Wide)((IntWide) * (const Wide *)(bus->right + i) & mask);
    *taken = (Magnitudes){{wide_max(taken->most[0], left), wide_max(taken->most[1], right)},
                          taken->total + (left + right)};
}

static inline Magnitudes bus_magnitudes(const Bus *bus, int frames)
{
    const IntWide unsigned_bits = (IntWide){0} + INT32_MAX;
    Magnitudes taken = {0};
    int i = 0;
#pragma GCC unroll 4
    for (; i <= frames - WIDE_LANES; i += WIDE_LANES)
        magnitudes_take(&taken, bus, i, unsigned_bits);
    if (i < frames)
        magnitudes_take(&taken, bus, i, unsigned_bits & (wide_lane_numbers() < frames - i));
    return taken;
}

/* The largest magnitude on each side. */
static inline void bus_side_peaks(const Bus *bus, int frames, float peaks[2])
{
    Magnitudes taken = bus_magnitudes(bus, frames);
    for (int side = 0; side < 2; side++)
        peaks[side] = wide_largest(taken.most[side]);
}

static inline float bus_peak(const Bus *bus, int frames)
{
    Magnitudes taken = bus_magnitudes(bus, frames);
    return wide_largest(wide_max(taken.most[0], taken.most[1]));
}

/* The same, but infinite if any sample is NaN. */
static inline float bus_checked_peak(const Bus *bus, int frames)
{
    Magnitudes taken = bus_magnitudes(bus, frames);
    return wide_largest(
        wide_select(taken.total >= 0, wide_max(taken.most[0], taken.most[1]), wide_all(INFINITY)));
}

/* The zero is hidden from the compiler, which would use a string instruction that is slow to start. */
static inline void bus_clear(Bus *bus)
{
    Wide zero = {0};
#ifdef WIDE_X86
    __asm__("" : "+x"(zero));
#endif
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
        *(Wide *)(bus->left + i) = *(Wide *)(bus->right + i) = zero;
}

static inline void bus_put(Bus *to, const Bus *from, GainRamp gain, Span span, BlockMode mode)
{
    bool is_steady = gain_is_steady(&gain);
    Ramp ramps[2] = {{gain.start[0], gain.end[0]}, {gain.start[1], gain.end[1]}};
#pragma GCC unroll 2
    for (int i = 0; i < span.frames; i += WIDE_LANES) {
        Wide *left = (Wide *)(to->left + i), *right = (Wide *)(to->right + i);
        Wide new_left = *(const Wide *)(from->left + i) *
                        (is_steady ? wide_all(gain.end[0]) : ramp_wide(ramps[0], span, i));
        Wide new_right = *(const Wide *)(from->right + i) *
                         (is_steady ? wide_all(gain.end[1]) : ramp_wide(ramps[1], span, i));
        *left = mode == BLOCK_ADD ? *left + new_left : new_left;
        *right = mode == BLOCK_ADD ? *right + new_right : new_right;
    }
}

static inline void bus_add(Bus *to, const Bus *from, const GainRamp *gain, Span span)
{
    bus_put(to, from, *gain, span, BLOCK_ADD);
}

/* `to` may be `from`. */
static inline void bus_set(Bus *to, const Bus *from, const GainRamp *gain, Span span)
{
    bus_put(to, from, *gain, span, BLOCK_REPLACE);
}

static inline void bus_give(Bus *to, const Bus *from, const GainRamp *gain, Span span, BlockMode mode)
{
    if (mode == BLOCK_ADD)
        bus_add(to, from, gain, span);
    else
        bus_set(to, from, gain, span);
}

static inline bool gain_is_unit(const GainRamp *gain)
{
    return gain_is_steady(gain) && gain->end[0] == 1 && gain->end[1] == 1;
}

/* To and from frames of left and right side by side, for filters, which take a frame at a time. */
static inline void bus_interleave(const Bus *bus, float *pairs, int frames)
{
    for (int i = 0; i < frames; i += 4) {
        Quad left = *(const Quad *)(bus->left + i), right = *(const Quad *)(bus->right + i);
        *(Quad *)(pairs + 2 * i) = QUAD_SHUFFLE(left, right, 0, 4, 1, 5);
        *(Quad *)(pairs + 2 * i + 4) = QUAD_SHUFFLE(left, right, 2, 6, 3, 7);
    }
}

static inline void bus_deinterleave(Bus *bus, const float *pairs, int frames)
{
    for (int i = 0; i < frames; i += 4) {
        Quad first = *(const Quad *)(pairs + 2 * i), second = *(const Quad *)(pairs + 2 * i + 4);
        *(Quad *)(bus->left + i) = QUAD_SHUFFLE(first, second, 0, 2, 4, 6);
        *(Quad *)(bus->right + i) = QUAD_SHUFFLE(first, second, 1, 3, 5, 7);
    }
}
