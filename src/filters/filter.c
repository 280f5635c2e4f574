#include "filters/filter.h"

#include <complex.h>

#define BLEND_S 0.02F

static FilterKind kind_in(const float *params)
{
    int type = (int)params[FILTER_TYPE];
    return (FilterKind){type, type == FILTER_OFF ? 0 : (int)params[FILTER_STAGES]};
}

void filter_blend_settle(FilterBlend *blend, const float *params)
{
    *blend = (FilterBlend){kind_in(params), kind_in(params), 1};
}

static bool is_same_kind(FilterKind a, FilterKind b)
{
    return a.type == b.type && a.stages == b.stages;
}

bool filter_blend_tick(FilterBlend *blend, const float *params, float tick_s)
{
    if (blend->share < 1) {
        blend->share = min_of(1, blend->share + tick_s / BLEND_S);
        return true;
    }
    bool was_settled = is_same_kind(blend->from, blend->to);
    blend->from = blend->to;
    blend->to = kind_in(params);
    blend->share = is_same_kind(blend->from, blend->to);
    return !was_settled || blend->share < 1;
}

static int series_stages(FilterKind kind)
{
    return kind.type == FILTER_FORMANT ? 0 : kind.stages;
}

static inline void design(int type, int stages, const FilterAim *aim, float coefficients[SVF_COEFFICIENTS])
{
    SvfResponse response = filter_response(type, stages, aim->q, aim->params[FILTER_GAIN]);
    svf_design(&response, aim->cutoff_hz * aim->frame_s, coefficients);
}

static void aim_blended_stages(Filter *filter, const FilterBlend *blend, const FilterAim *aim)
{
    int from_count = series_stages(blend->from);
    int to_count = series_stages(blend->to);
    float from[SVF_COEFFICIENTS], to[SVF_COEFFICIENTS], clear[SVF_COEFFICIENTS];
    design(blend->from.type, from_count, aim, from);
    design(blend->to.type, to_count, aim, to);
    design(FILTER_OFF, 1, aim, clear);
    int count = from_count > to_count ? from_count : to_count;
    for (int stage = 0; stage < count; stage++) {
        float mixed[SVF_COEFFICIENTS];
        svf_mix(stage < from_count ? from : clear, stage < to_count ? to : clear, smoothstep(blend->share),
                mixed);
        svf_aim(&filter->stages[stage], mixed, aim->per_frame, stage >= filter->stage_count);
    }
    filter->stage_count = count;
}

static void aim_formants(Filter *filter, const FilterBlend *blend, const FilterAim *aim)
{
    bool was = blend->from.type == FILTER_FORMANT;
    bool is = blend->to.type == FILTER_FORMANT;
    float share = smoothstep(blend->share);
    FormantAim formant_aim = {aim->params,
                              aim->lists,
                              aim->cutoff_hz,
                              aim->q,
                              aim->frame_s,
                              aim->step_s,
                              aim->per_frame,
                              .wet = lerp(was, is, share),
                              .from_stages = was ? blend->from.stages : blend->to.stages,
                              .to_stages = is ? blend->to.stages : blend->from.stages,
                              .share = share};
    formants_aim(filter->formants, &formant_aim, !filter->has_formants);
}

void filter_aim(Filter *filter, const FilterBlend *blend, const FilterAim *aim)
{
    aim_blended_stages(filter, blend, aim);
    bool has_formants = blend->from.type == FILTER_FORMANT || blend->to.type == FILTER_FORMANT;
    if (has_formants)
        aim_formants(filter, blend, aim);
    filter->has_formants = has_formants;
}

/* Runs one stage of one formant, or with `formant` -1 the dry path, in the lanes that have it. */
static void run_formant_stage(const Kernel *kernel, FormantBank *const *banks, int formant, int stage,
                              bool is_last, LaneBlock *signal, FilterScratch *scratch, int frames)
{
    SvfSection *sections[MAX_LANES];
    /* A lane with no formants passes its dry path; a missing first stage is silent, and a later one clear. */
    scratch->spare = (SvfSection){.coefficient[SVF_INPUT] = formant < 0 || stage > 0};
    for (int lane = 0; lane < kernel->lanes; lane++) {
        FormantBank *bank = banks[lane];
        if (!bank || formant >= bank->count || stage >= bank->stage_count)
            sections[lane] = &scratch->spare;
        else
            sections[lane] = formant < 0 ? &bank->dry : &bank->formants[formant].stages[stage];
    }
    kernel->filter(sections, stage == 0 ? signal : &scratch->formant,
                   is_last ? &scratch->formant_sum : &scratch->formant,
                   is_last && formant >= 0 ? BLOCK_ADD : BLOCK_REPLACE, frames);
}

static void run_formants(const Kernel *kernel, Filter *const *filters, int count, LaneBlock *signal,
                         FilterScratch *scratch, int frames)
{
    FormantBank *banks[MAX_LANES] = {0};
    int formants = 0;
    int stages = 0;
    for (int lane = 0; lane < count; lane++) {
        if (filters[lane]->has_formants) {
            banks[lane] = filters[lane]->formants;
            formants = banks[lane]->count > formants ? banks[lane]->count : formants;
            stages = banks[lane]->stage_count > stages ? banks[lane]->stage_count : stages;
        }
    }
    run_formant_stage(kernel, banks, -1, 0, true, signal, scratch, frames);
    for (int formant = 0; formant < formants; formant++)
        for (int stage = 0; stage < stages; stage++)
            run_formant_stage(kernel, banks, formant, stage, stage == stages - 1, signal, scratch, frames);
    memcpy(signal->frames, scratch->formant_sum.frames, frames * sizeof signal->frames[0]);
}

static void list_stage(const Kernel *kernel, Filter *const *filters, int count, int stage,
                       FilterScratch *scratch, SvfSection *sections[MAX_LANES])
{
    for (int lane = 0; lane < count; lane++)
        sections[lane] = stage < filters[lane]->stage_count ? &filters[lane]->stages[stage] : &scratch->spare;
    for (int lane = count; lane < kernel->lanes; lane++)
        sections[lane] = &scratch->idle;
}

bool filter_run(const Kernel *kernel, Filter *const *filters, int count, LaneBlock *signal,
                FilterScratch *scratch, int frames, SvfSection *last[MAX_LANES])
{
    int stages = 0;
    bool has_formants = false;
    for (int lane = 0; lane < count; lane++) {
        stages = filters[lane]->stage_count > stages ? filters[lane]->stage_count : stages;
        has_formants |= filters[lane]->has_formants;
    }
    scratch->spare = (SvfSection){.coefficient[SVF_INPUT] = 1};
    bool leaves_last = last && stages > 0 && !has_formants;
    for (int stage = 0; stage < stages - leaves_last; stage++) {
        SvfSection *sections[MAX_LANES];
        list_stage(kernel, filters, count, stage, scratch, sections);
        kernel->filter(sections, signal, signal, BLOCK_REPLACE, frames);
    }
    if (leaves_last)
        list_stage(kernel, filters, count, stages - 1, scratch, last);
    if (has_formants)
        run_formants(kernel, filters, count, signal, scratch, frames);
    return leaves_last;
}

double complex filter_series_gain(const SvfSection *sections, int count, double frequency)
{
    double complex gain = 1;
    for (int i = 0; i < count; i++) {
        const float *c = sections[i].coefficient;
        double warped = (double)c[SVF_A2] / c[SVF_A1];
        double damping = (1.0 - c[SVF_A1] - c[SVF_A3]) / c[SVF_A2];
        double complex s = I * tan(M_PI * frequency) / warped;
        gain *= c[SVF_INPUT] + (c[SVF_BAND] * s + c[SVF_LOW]) / (s * s + damping * s + 1);
    }
    return gain;
}

double filter_gain_at(const Filter *filter, double frequency)
{
    double complex parallel = filter->has_formants ? filter->formants->dry.coefficient[SVF_INPUT] : 1;
    for (int i = 0; filter->has_formants && i < filter->formants->count; i++)
        parallel += filter_series_gain(filter->formants->formants[i].stages, filter->formants->stage_count,
                                       frequency);
    return cabs(filter_series_gain(filter->stages, filter->stage_count, frequency) * parallel);
}
