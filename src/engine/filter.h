/* A voice's filter, and the layer's glide from one type of filter to another. Audio thread. */
#pragma once

#include "dsp/kernel.h"
#include "params/params.h"

/* Shared by a layer's voices. A change of type blends the responses, so it makes no click. */
typedef struct {
    int from, to;
    float share; /* of `to` */
} FilterBlend;

void filter_blend_tick(FilterBlend *blend, const float *params, float tick_s);
void filter_blend_settle(FilterBlend *blend, const float *params);

typedef struct {
    SvfSection section;
    bool is_on;
} VoiceFilter;

typedef struct {
    float cutoff; /* in cycles per frame */
    float q;
    float per_frame; /* one over the ramp's length; 0 sets the values at once */
} FilterAim;

static inline bool filter_blend_is_on(const FilterBlend *blend)
{
    return blend->from != FILTER_OFF || blend->to != FILTER_OFF;
}

void filter_aim(VoiceFilter *filter, const FilterBlend *blend, const FilterAim *aim);
