/* Low-frequency oscillators. `params` points at an LFO's first parameter. Audio thread. */
#pragma once

#include "dsp/fastmath.h"
#include "dsp/random.h"
#include "params/params.h"

typedef struct {
    uint32_t phase;             /* a cycle is 2^32 */
    float value;                /* -1..1 */
    float held;                 /* for sample-and-hold */
    float depth_from, depth_to; /* random depth glides through each cycle */
    float rate_octaves;         /* this cycle's random rate, -1..1 */
} Lfo;

/* `points` is a drawn shape, which replaces the waveform unless it is empty or NULL. */
void lfo_start(Lfo *lfo, const float *params, const NumberList *points, Random *random);

/* `pitch` is the note's, in octaves above A4. */
void lfo_advance(Lfo *lfo, const float *params, const NumberList *points, float step_s, float pitch,
                 float tempo_bpm, Random *random);

/* The share of the depth that the delay and the fades leave. `released_s` is negative until key-up. */
float lfo_presence(const float *params, float age_s, float released_s);

/* Whether lfo_presence() is ever under 1. */
static inline bool lfo_follows_keys(const float *params)
{
    return params[LFO_DELAY] + params[LFO_FADE_IN] + params[LFO_FADE_OUT] > 0;
}

/* The cycles a second, before any stretch or randomness. */
static inline float lfo_rate_hz(const float *params, float tempo_bpm)
{
    return params[LFO_SYNC] > 0 ? tempo_bpm / (60 * params[LFO_SYNC]) : params[LFO_RATE];
}

/* A steady sine, which needs no more than lfo_turn() and the sine of its phase. */
static inline bool lfo_is_plain(const float *params)
{
    return params[LFO_SHAPE] == LFO_SINE && params[LFO_START] != LFO_CONTINUOUS && params[LFO_STRETCH] == 0 &&
           params[LFO_RANDOM_DEPTH] + params[LFO_RANDOM_RATE] + params[LFO_DELAY] + params[LFO_FADE_IN] +
                   params[LFO_FADE_OUT] ==
               0;
}

static inline uint32_t lfo_phase_step(float cycles)
{
    return (uint32_t)(int32_t)(min_of(cycles, 0.499F) * 0x1p32F);
}

/* Returns whether a new cycle has begun. */
static inline bool lfo_turn(Lfo *lfo, float cycles)
{
    uint32_t before = lfo->phase;
    lfo->phase += lfo_phase_step(cycles);
    return lfo->phase < before;
}
