/* Low-frequency oscillators. `params` points at an LFO's first parameter. Audio thread. */
#pragma once

#include "dsp/random.h"
#include "params/params.h"

typedef struct {
    double phase;
    float value;                /* -1..1 */
    float held;                 /* for sample-and-hold */
    float depth_from, depth_to; /* random depth glides through each cycle */
    float rate_octaves;         /* this cycle's random rate, -1..1 */
} Lfo;

void lfo_start(Lfo *lfo, const float *params, Random *random);

/* `pitch` is the note's, in octaves above A4. */
void lfo_advance(Lfo *lfo, const float *params, float step_s, float pitch, float tempo_bpm, Random *random);

/* The share of the depth that the delay and the fades leave. `released_s` is negative until key-up. */
float lfo_presence(const float *params, float age_s, float released_s);
