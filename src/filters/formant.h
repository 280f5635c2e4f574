/* The formant filter: band-passes side by side, gliding through a sequence of vowels. Audio thread. */
#pragma once

#include "dsp/kernel.h"
#include "params/params.h"

typedef struct {
    SvfSection stages[MAX_FILTER_STAGES];
    float hz, gain, q;
} Formant;

typedef struct {
    SvfSection dry; /* only a gain, for blending in and out */
    int count, stage_count;
    Formant formants[MAX_FORMANTS];
} FormantBank;

typedef struct {
    const float *params; /* from the filter's first parameter */
    NumberList *const *lists;
    float cutoff_hz, q;
    float frame_s, step_s, per_frame;
    float wet;
    int from_stages, to_stages;
    float share; /* of `to_stages` */
} FormantAim;

void formants_aim(FormantBank *bank, const FormantAim *aim, bool is_new);
