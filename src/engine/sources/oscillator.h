/* One oscillator of an additive voice: its unison copies and its modulator. Audio thread. */
#pragma once

#include "dsp/noise.h"
#include "engine/sources/cycles.h"
#include "engine/voice/voice.h"

#define oscillator_open PER_KERNEL(oscillator_open)
#define oscillator_span_s PER_KERNEL(oscillator_span_s)
#define oscillator_render PER_KERNEL(oscillator_render)

typedef struct {
    uint32_t phase, step;
    uint32_t modulator_phase, modulator_step;
    uint32_t lag; /* for pulse */
    float gains[2];
} UnisonCopy;

/* Where four copies lie in the spread, from -1 to 1, and how they wander in it. */
typedef struct {
    Quad place, wander, wander_rate;
} UnisonPlaces;

/* It fills one block. */
typedef struct {
    Voice voice;
    int signal, modulation, from, copy_count;
    float delay_s;
    bool has_begun;
    bool starts_at_level; /* rather than rising through its first span */
    CycleReader carrier, modulator;
    Envelope amount_envelope, pitch_envelope;
    float amount, tracked_pitch;
    float tap_gain, gains[2], bypass; /* at the end of the last span */
    PinkFilter pink;
    Quad pink_states[2][PINK_POLES / 4];
    UnisonCopy copies[MAX_UNISON];
    UnisonPlaces places[MAX_UNISON / 4];
} Oscillator;

_Static_assert(sizeof(Oscillator) <= SOURCE_BLOCK_BYTES, "an oscillator fits a block");

/* What the layer and its controllers scale in every oscillator. */
typedef struct {
    float modulation, detune;
} OscillatorScales;

void oscillator_open(Oscillator *oscillator, Layer *layer, Voice *parent, const Timing *timing);

/* As voice_span_s(), for its voice and its modulator. Its voice must be the last that was planned for. */
float oscillator_span_s(Oscillator *oscillator);

/* Gives the sum of the copies. `tap` is the modulating oscillator's, in which a sine peaks at 1. */
void oscillator_render(Oscillator *oscillator, const SourceSpan *span, OscillatorScales scales,
                       const float *tap, const Mixdown *to);
