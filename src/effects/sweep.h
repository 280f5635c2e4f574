/* The LFO of an effect slot. It runs on while the effect sleeps or is replaced. Audio thread.
 * `params` points at an effect's first LFO row. */
#pragma once

#include "dsp/random.h"

typedef struct {
    double phase;
    float losses[2][2]; /* of each side, at the start and the end of this cycle */
    Random random;
} Sweep;

void sweep_advance(Sweep *sweep, const float *params, float step_s, float tempo_bpm);

/* From 0 to 1, `lead` cycles ahead. */
float sweep_value(const Sweep *sweep, const float *params, int side, float lead);
