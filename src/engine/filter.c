#include "engine/filter.h"

#include "dsp/svf.h"

#define BLEND_S 0.02F

void filter_blend_settle(FilterBlend *blend, const float *params)
{
    int type = (int)params[P_FILTER_TYPE];
    *blend = (FilterBlend){type, type, 1};
}

void filter_blend_tick(FilterBlend *blend, const float *params, float tick_s)
{
    if (blend->share >= 1) {
        blend->from = blend->to;
        blend->to = (int)params[P_FILTER_TYPE];
        blend->share = blend->from == blend->to;
    }
    blend->share = min_of(1, blend->share + tick_s / BLEND_S);
}

static SvfResponse response_of(int type, float q)
{
    float damping = 1 / q;
    switch (type) {
    case FILTER_LOWPASS:
        return (SvfResponse){0, 0, 1, damping, 1};
    case FILTER_HIGHPASS:
        return (SvfResponse){1, 0, 0, damping, 1};
    case FILTER_BANDPASS:
        return (SvfResponse){0, damping, 0, damping, 1};
    case FILTER_NOTCH:
        return (SvfResponse){1, 0, 1, damping, 1};
    default:
        return (SvfResponse){1, damping, 1, damping, 1};
    }
}

void filter_aim(VoiceFilter *filter, const FilterBlend *blend, const FilterAim *aim)
{
    float coefficients[SVF_COEFFICIENTS];
    SvfResponse response = response_of(blend->to, aim->q);
    svf_design(&response, aim->cutoff, coefficients);
    if (blend->share < 1) {
        float from[SVF_COEFFICIENTS];
        response = response_of(blend->from, aim->q);
        svf_design(&response, aim->cutoff, from);
        for (int i = 0; i < SVF_COEFFICIENTS; i++)
            coefficients[i] = lerp(from[i], coefficients[i], smoothstep(blend->share));
    }
    if (!filter->is_on || aim->per_frame == 0)
        svf_start(&filter->section, coefficients);
    svf_aim(&filter->section, coefficients, aim->per_frame);
    filter->is_on = true;
}
