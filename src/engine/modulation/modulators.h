/* A voice's own run of the patch's LFOs and envelopes. Every layer of a note draws the same random numbers,
 * so that they move together. Audio thread. */
#pragma once

#include "engine/modulation/envelope.h"
#include "engine/modulation/routes.h"
#include "engine/time/timing.h"

/* Starts zeroed. */
typedef struct {
    float values[MODULATORS];
    unsigned started; /* a bit for each */
} ModulatorValues;

/* Needs no clearing, and is touched only where a route reads a modulator. */
typedef struct {
    Lfo lfos[MOD_LFOS];
    Envelope envelopes[MOD_ENVELOPES];
    Random random;
    uint64_t age_frames;
} Modulators;

/* Moves them on to this age of the note, starting any that a route has newly come to read. `released_s` is
 * negative until key-up. `inputs` reads `values`. */
void modulators_step(Modulators *modulators, ModulatorValues *values, const RouteInputs *inputs,
                     uint64_t age_frames, float released_s, const Timing *timing);
