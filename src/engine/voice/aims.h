/* From a voice's factors to the ramps of its source, filter and amplifier. For ramps.c alone. Audio thread.
 */
#pragma once

#include "engine/voice/factors.h"

/* A lag that is this near its aim has arrived. */
#define LAG_ARRIVAL 1e-5F

typedef struct {
    float per_frame; /* one over the ramps' length; 0 sets the values at once */
    float step_s;    /* how far the voice's time has moved since the last aim */
} Stride;

static inline void aim_morph(Voice *voice, SourceAim *aim, const Timing *timing)
{
    const Layer *layer = voice->layer;
    RouteInputs inputs = voice_inputs(voice);
    float change = 0;
    for (int i = 0; i < layer->morph_wires.count; i++)
        change += routes_change(&inputs, layer->morph_wires.at[i].route);
    aim->morph = moved_by_share(clamp(layer->controls.value[P_PAD_MORPH] + change, 0, 1),
                                offset_of(timing->offsets, P_OFFSET_MORPH), 0, 1);
    pad_source_aim_morph(&voice->source, aim, timing->frame_s);
}

ALWAYS_INLINE void aim_source(Voice *voice, const Plan *plan, float speed, Stride stride,
                              const Timing *timing)
{
    if (!voice->source.playing.table)
        return;
    SourceAim source = {speed, plan->params[P_AMP_WIDTH], 0, stride.step_s, stride.per_frame, 1};
    if (voice->fade_in_s > 0)
        source.level = min_of(1, age_s(voice, timing) / voice->fade_in_s);
    if (pad_source_morphs(&voice->source))
        aim_morph(voice, &source, timing);
    pad_source_aim(&voice->source, &source);
}

ALWAYS_INLINE void aim_filter(Voice *voice, const Plan *plan, float factor, Stride stride, float frame_s)
{
    const Layer *layer = voice->layer;
    const float *params = plan->params;
    float cutoff_hz = min_of(params[P_FILTER_CUTOFF] * factor, plan->ceiling_hz);
    if (params[P_FILTER_LAG] > 0)
        cutoff_hz = motion_lag(&voice->cutoff, cutoff_hz, params[P_FILTER_LAG_FROM],
                               stride.step_s / params[P_FILTER_LAG]);
    else
        voice->cutoff.aim_hz = 0;
    if (plan->filter_stages > 0 && params[P_FILTER_SURGE] == SWITCH_ON)
        motion_aim_surging(&voice->cutoff, &voice->filter, plan->filter_stages, plan->response,
                           cutoff_hz * frame_s, stride.per_frame);
    else if (plan->filter_stages > 0)
        filter_aim_stages(&voice->filter, plan->filter_stages, &plan->response, cutoff_hz * frame_s,
                          stride.per_frame);
    else if (filter_blend_is_on(&layer->filter_blend))
        filter_aim(&voice->filter, &layer->filter_blend,
                   &(FilterAim){params + P_FILTER_TYPE, layer->lists + P_FILTER_TYPE, cutoff_hz, plan->q,
                                frame_s, stride.step_s, stride.per_frame});
    else
        filter_stop(&voice->filter);
}

/* Whether it would be aimed just as it was, for the same cutoff. Formants move by themselves. */
static inline bool filter_has_arrived(const Voice *voice)
{
    const CutoffMotion *lag = &voice->cutoff;
    float gap_hz = fabsf(lag->first_hz - lag->aim_hz) + fabsf(lag->second_hz - lag->aim_hz);
    return !voice->filter.has_formants && (lag->aim_hz == 0 || gap_hz <= LAG_ARRIVAL * lag->aim_hz);
}

ALWAYS_INLINE void aim_amplifier(Voice *voice, const Plan *plan, float factor, float per_frame)
{
    StereoGain *amplifier = &voice->amplifier;
    const float gains[2] = {factor * voice->rest.gains[0], factor * voice->rest.gains[1]};
    for (int side = 0; side < 2 && per_frame == 0 && plan->envelope_step_s > 0; side++)
        amplifier->gain[side] = gains[side];
    for (int side = 0; side < 2; side++)
        amplifier->delta[side] = (gains[side] - amplifier->gain[side]) * per_frame;
    voice->ends_silent = gains[0] + gains[1] == 0;
}

ALWAYS_INLINE void aim_all(Voice *voice, const Plan *plan, Quad factors, Stride stride, const Timing *timing)
{
    aim_source(voice, plan, factors[ON_PITCH], stride, timing);
    aim_filter(voice, plan, factors[ON_FILTER], stride, timing->frame_s);
    aim_amplifier(voice, plan, factors[ON_AMP], stride.per_frame);
}

static inline void stop_ramps(Voice *voice)
{
    voice->source.playing.head.step_delta = 0;
    for (int stage = 0; stage < voice->filter.stage_count; stage++)
        memset(voice->filter.stages[stage].delta, 0, sizeof voice->filter.stages[stage].delta);
    memset(voice->amplifier.delta, 0, sizeof voice->amplifier.delta);
}
