/* As many floats at once as the build has room for: eight with AVX2, else four, on any processor. They are
 * mostly neighbouring frames of one signal. Any thread.
 *
 * A loop runs in whole vectors, and so up to WIDE_LANES - 1 frames past its end. Every frame then meets the
 * same instructions wherever a span is cut, and its value cannot depend on the block size. */
#pragma once

#include <stdbool.h>

#include "dsp/quad.h"

#if defined(__AVX2__)
#include <immintrin.h>
#define WIDE_LANES 8
#define WIDE_X86(operation) _mm256_##operation
#define WIDE_IN_QUADS(a, b, c, d) a, b, c, d, (a) + 4, (b) + 4, (c) + 4, (d) + 4
#else
#define WIDE_LANES 4
#define WIDE_IN_QUADS(a, b, c, d) a, b, c, d
#if defined(__SSE2__)
#include <xmmintrin.h>
#define WIDE_X86(operation) _mm_##operation
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#endif
#endif

enum { MAX_WIDE_LANES = 8 };

typedef float Wide __attribute__((vector_size(4 * WIDE_LANES)));
typedef int32_t IntWide __attribute__((vector_size(4 * WIDE_LANES)));
typedef float UnalignedWide __attribute__((vector_size(4 * WIDE_LANES), aligned(4)));

static inline Wide wide_load(const float *from)
{
    return *(const UnalignedWide *)from;
}

static inline void wide_store(float *to, Wide x)
{
    *(UnalignedWide *)to = x;
}

static inline void wide_copy(float *to, const float *from, int count)
{
    for (int i = 0; i < count; i += WIDE_LANES)
        wide_store(to + i, wide_load(from + i));
}

static inline Wide wide_all(float x)
{
    return x - (Wide){0};
}

static inline IntWide wide_lane_numbers(void)
{
    return (IntWide){WIDE_IN_QUADS(0, 1, 2, 3)};
}

/* Rounds toward zero. */
static inline IntWide wide_to_ints(Wide x)
{
    return __builtin_convertvector(x, IntWide);
}

static inline Wide wide_from_ints(IntWide x)
{
    return __builtin_convertvector(x, Wide);
}

/* For |x| < 2^31. */
static inline IntWide wide_floor(Wide x)
{
    IntWide whole = wide_to_ints(x);
    return whole + (wide_from_ints(whole) > x);
}

static inline Wide wide_select(IntWide mask, Wide chosen, Wide other)
{
    return (Wide)(((IntWide)chosen & mask) | ((IntWide)other & ~mask));
}

static inline Wide wide_abs(Wide x)
{
    return (Wide)((IntWide)x & INT32_MAX);
}

/* What these two make of a NaN depends on the processor. */
static inline Wide wide_min(Wide a, Wide b)
{
#if defined(WIDE_X86)
    return WIDE_X86(min_ps)(a, b);
#elif defined(__ARM_NEON)
    return vminq_f32(a, b);
#else
    return wide_select(a < b, a, b);
#endif
}

static inline Wide wide_max(Wide a, Wide b)
{
#if defined(WIDE_X86)
    return WIDE_X86(max_ps)(a, b);
#elif defined(__ARM_NEON)
    return vmaxq_f32(a, b);
#else
    return wide_select(a > b, a, b);
#endif
}

/* NaN gives `low`. */
static inline Wide wide_clamp(Wide x, float low, float high)
{
#if defined(__aarch64__)
    return vminq_f32(vmaxnmq_f32(x, wide_all(low)), wide_all(high));
#elif defined(__ARM_NEON)
    return wide_min(wide_select(x > low, x, wide_all(low)), wide_all(high));
#else
    return wide_min(wide_max(x, wide_all(low)), wide_all(high));
#endif
}

static inline Wide wide_lerp(Wide from, Wide to, Wide share)
{
    return from + (to - from) * share;
}

/* As wrap_unit() and sine_wave(). */
static inline Wide wide_wrap_unit(Wide x)
{
    return x - wide_from_ints(wide_floor(x));
}

static inline Wide wide_sine(Wide phase)
{
    Wide folded = 0.25F * (wide_abs(wide_abs(4 * phase - 1) - 2) - 1);
    return SINE_QUARTER(folded);
}

/* Quad q comes from rows[4 * q] + offset. */
static inline Wide wide_load_quads(const float *const *rows, int offset)
{
#if WIDE_LANES == 8
    return _mm256_loadu2_m128(rows[4] + offset, rows[0] + offset);
#else
    return wide_load(rows[0] + offset);
#endif
}

/* Quad q goes to `to` + q * `stride`. */
static inline void wide_store_quads(float *to, int stride, Wide x)
{
#if WIDE_LANES == 8
    _mm256_storeu2_m128(to + stride, to, x);
#else
    (void)stride;
    wide_store(to, x);
#endif
}

/* Within each quad, picks from those of `a` (0 to 3) and `b` (from WIDE_LANES). */
#define WIDE_SHUFFLE(a, b, ...) SHUFFLE(IntWide, a, b, WIDE_IN_QUADS(__VA_ARGS__))

static inline float wide_largest(Wide x)
{
    x = wide_max(x, WIDE_SHUFFLE(x, x, 2, 3, 0, 1));
    x = wide_max(x, WIDE_SHUFFLE(x, x, 1, 0, 3, 2));
    return max_of(x[0], x[WIDE_LANES - 4]);
}

/* Transposes each four-by-four square. */
static inline void wide_transpose(Wide rows[4])
{
    enum { B = WIDE_LANES };
    Wide low02 = WIDE_SHUFFLE(rows[0], rows[2], 0, B, 1, B + 1);
    Wide low13 = WIDE_SHUFFLE(rows[1], rows[3], 0, B, 1, B + 1);
    Wide high02 = WIDE_SHUFFLE(rows[0], rows[2], 2, B + 2, 3, B + 3);
    Wide high13 = WIDE_SHUFFLE(rows[1], rows[3], 2, B + 2, 3, B + 3);
    rows[0] = WIDE_SHUFFLE(low02, low13, 0, B, 1, B + 1);
    rows[1] = WIDE_SHUFFLE(low02, low13, 2, B + 2, 3, B + 3);
    rows[2] = WIDE_SHUFFLE(high02, high13, 0, B, 1, B + 1);
    rows[3] = WIDE_SHUFFLE(high02, high13, 2, B + 2, 3, B + 3);
}

/* fields[k] takes rows[lane][offset + k] in each lane. */
static inline void wide_gather_rows(const float *const *rows, int offset, Wide fields[4])
{
    for (int row = 0; row < 4; row++)
        fields[row] = wide_load_quads(rows + row, offset);
    wide_transpose(fields);
}

/* fields[k] takes floats[places[lane] + k] in each lane. */
static inline void wide_gather(const float *floats, const int32_t *places, Wide fields[4])
{
    const float *rows[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; lane++)
        rows[lane] = floats + places[lane];
    wide_gather_rows(rows, 0, fields);
}
