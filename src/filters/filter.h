/* A filter of any type, as sections for the kernel to run. Audio thread.
 * `params` and `lists` point at the filter's first parameter. */
#pragma once

#include "dsp/svf.h"
#include "filters/formant.h"
#include "filters/response.h"

typedef struct {
    int type, stages;
} FilterKind;

/* A change of kind blends the two responses, so it makes no click. A layer's voices share one blend. */
typedef struct {
    FilterKind from, to;
    float share; /* of `to` */
} FilterBlend;

/* Returns whether it has changed. */
bool filter_blend_tick(FilterBlend *blend, const float *params, float tick_s);
void filter_blend_settle(FilterBlend *blend, const float *params);

static inline bool filter_blend_is_on(const FilterBlend *blend)
{
    return blend->from.type != FILTER_OFF || blend->to.type != FILTER_OFF;
}

/* The stages in series, then the formants. Start it with no stages and no formants. */
typedef struct {
    int stage_count;
    bool has_formants;
    FormantBank *formants; /* borrowed; may be NULL until the type is formant */
    SvfSection stages[MAX_FILTER_STAGES];
} Filter;

typedef struct {
    const float *params;
    NumberList *const *lists;
    float cutoff_hz, q; /* after modulation */
    float frame_s;
    float step_s;    /* since the last aim */
    float per_frame; /* one over the ramp's length; 0 sets the values at once */
} FilterAim;

void filter_aim(Filter *filter, const FilterBlend *blend, const FilterAim *aim);

/* The stages of a filter that is neither off, nor blending, nor of formants; else 0. All that such a filter
 * needs is its response and filter_aim_stages(). */
static inline int filter_plain_stages(const FilterBlend *blend)
{
    bool is_settled = blend->from.type == blend->to.type && blend->from.stages == blend->to.stages;
    return is_settled && blend->to.type != FILTER_FORMANT ? blend->to.stages : 0;
}

/* `cutoff` is in cycles per frame. */
static inline void filter_aim_stages(Filter *filter, int count, const SvfResponse *response, float cutoff,
                                     float per_frame)
{
    float coefficients[SVF_COEFFICIENTS];
    svf_design(response, cutoff, coefficients);
    for (int stage = 0; stage < count; stage++)
        svf_aim(&filter->stages[stage], coefficients, per_frame, stage >= filter->stage_count);
    filter->stage_count = count;
    filter->has_formants = false;
}

static inline void filter_stop(Filter *filter)
{
    filter->stage_count = 0;
    filter->has_formants = false;
}

/* Working space for filter_run(). Start it zeroed. */
typedef struct {
    LaneBlock formant, formant_sum;
    SvfSection spare, idle; /* one passes all, and the other nothing */
} FilterScratch;

/* Filters each lane of `signal` in place; there are `count` filters, and the other lanes are idle. Unless
 * `last` is NULL, it may leave a last stage there for the amplifier to run, and then returns true. */
bool filter_run(const Kernel *kernel, Filter *const *filters, int count, LaneBlock *signal,
                FilterScratch *scratch, int frames, SvfSection *last[MAX_LANES]);

/* The gain that the filter is aimed at, for a frequency in cycles per frame. */
double filter_gain_at(const Filter *filter, double frequency);

/* The same for sections in series, with the phase. */
double _Complex filter_series_gain(const SvfSection *sections, int count, double frequency);
