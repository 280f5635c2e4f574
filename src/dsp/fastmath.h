/* Inline arithmetic for control-rate code. Any thread. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#define PI_F 3.14159265F
#define OCTAVES_PER_DB 0.166096405F /* log2(10) / 20 */
#define CENTS_PER_OCTAVE 1200.0F
#define SEMITONES_PER_OCTAVE 12.0F

/* Pitches are octaves above this. */
#define REFERENCE_HZ 440.0F
enum { REFERENCE_KEY = 69 };

static inline float min_of(float a, float b)
{
    return a < b ? a : b;
}

static inline float max_of(float a, float b)
{
    return a > b ? a : b;
}

/* NaN gives `low`. */
static inline float clamp(float x, float low, float high)
{
    return min_of(max_of(x, low), high);
}

static inline int clamp_int(int x, int low, int high)
{
    return x < low ? low : x > high ? high : x;
}

static inline float lerp(float from, float to, float share)
{
    return from + (to - from) * share;
}

/* A share of -1 gives `low`, 0 the value itself, and 1 `high`. */
static inline float moved_by_share(float value, float share, float low, float high)
{
    return share == 0 ? value : lerp(value, share < 0 ? low : high, fabsf(share));
}

/* Moves `from` by at most `step`, stopping at `to`. */
static inline float approach(float from, float to, float step)
{
    return clamp(to, from - step, from + step);
}

static inline float smoothstep(float x)
{
    return x * x * (3 - 2 * x);
}

/* The fractional part, for |x| < 2^31. */
static inline float wrap_unit(float x)
{
    float fraction = x - (float)(int32_t)x;
    return fraction < 0 ? fraction + 1 : fraction;
}

/* These polynomials serve floats and vectors alike. */
#define EXP2_TERM_1 0.693124193F
#define EXP2_TERM_2 0.240240986F
#define EXP2_TERM_3 0.0559064247F
#define EXP2_TERM_4 0.00958285304F
#define EXP2_POLYNOMIAL(x, a, b, c, d, e) \
    ((a) + (b) * (x) + (x) * (x) * ((c) + (d) * (x) + (e) * ((x) * (x))))
#define EXP2_NEAR_ZERO(x) EXP2_POLYNOMIAL(x, 1, EXP2_TERM_1, EXP2_TERM_2, EXP2_TERM_3, EXP2_TERM_4)
#define SINE_TERM_1 6.28316404F
#define SINE_TERM_3 (-41.3371424F)
#define SINE_TERM_5 81.3407689F
#define SINE_TERM_7 (-70.9934333F)
#define SINE_POLYNOMIAL(x, a, b, c, d) ((x) * ((a) + (x) * (x) * ((b) + (x) * (x) * ((c) + (x) * (x) * (d)))))
#define SINE_QUARTER(x) SINE_POLYNOMIAL(x, SINE_TERM_1, SINE_TERM_3, SINE_TERM_5, SINE_TERM_7)

/* 2^x within 4 parts in a million (0.006 cent), and exact at whole numbers. */
static inline float fast_exp2(float x)
{
    x = clamp(x, -100, 100);
    int32_t biased = (int32_t)(x + 127.5F);
    float f = x - (float)(biased - 127);
    int32_t bits = biased << 23;
    float scale = 0;
    memcpy(&scale, &bits, sizeof scale);
    return scale * EXP2_NEAR_ZERO(f);
}

static inline float db_to_gain(float db)
{
    return fast_exp2(db * OCTAVES_PER_DB);
}

/* sin(2 pi x) for x in -1/4..1/4, within 2 parts in a million. */
static inline float sine_quarter(float x)
{
    return SINE_QUARTER(x);
}

/* A triangle wave through 0, 1, 0, -1 as the phase goes from 0 to 1. */
static inline float triangle_wave(float phase)
{
    return fabsf(fabsf(4 * phase - 1) - 2) - 1;
}

static inline float sine_wave(float phase)
{
    return sine_quarter(0.25F * triangle_wave(phase));
}

/* Constant-power gains, both exactly 1 at the centre; `pan` runs from -1 (left) to 1. */
static inline void pan_gains(float pan, float gains[2])
{
    pan = clamp(pan, -1, 1);
    gains[0] = sqrtf(1 - pan);
    gains[1] = sqrtf(1 + pan);
}

/* Compiles a function for wider vectors too, chosen when the program loads. The results are the same.
 * ThreadSanitizer cannot start a program that has such functions. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define ALSO_WIDE __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define ALSO_WIDE
#endif
