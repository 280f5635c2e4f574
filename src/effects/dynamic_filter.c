/* A layer's filter as an effect, moved by a sweep and by the input's level. */
#include "effects/effect.h"
#include "filters/bus_filter.h"

enum { FOLLOWER_POLES = 3 };

typedef struct {
    NumberList *const *lists;
    FilterBlend blend;
    Filter filters[2];
    FormantBank formants[2];
    float sum; /* of the tick's magnitudes */
    float levels[FOLLOWER_POLES];
} DynamicFilter;

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    DynamicFilter *dynamic = state;
    (void)rate_hz, (void)arena;
    dynamic->lists = values->lists + FX_FILTER_TYPE;
    for (int side = 0; side < 2; side++)
        dynamic->filters[side].formants = &dynamic->formants[side];
}

static float follow_level(DynamicFilter *dynamic, const EffectAim *aim)
{
    float share = aim->tick_s / (aim->tick_s + aim->params[FX_DYNAMIC_SMOOTHING] / FOLLOWER_POLES);
    float level = dynamic->sum / (2 * TICK_FRAMES);
    dynamic->sum = 0;
    for (int pole = 0; pole < FOLLOWER_POLES; pole++)
        level = dynamic->levels[pole] = lerp(dynamic->levels[pole], level, share);
    return level;
}

static float aim_at(void *state, const EffectAim *aim)
{
    DynamicFilter *dynamic = state;
    const float *params = aim->params, *filter = params + FX_FILTER_TYPE;
    if (aim->is_new)
        filter_blend_settle(&dynamic->blend, filter);
    filter_blend_tick(&dynamic->blend, filter, aim->tick_s);
    float followed = params[FX_DYNAMIC_SENSITIVITY] * sqrtf(follow_level(dynamic, aim));
    for (int side = 0; side < 2; side++) {
        float swept = params[FX_DYNAMIC_DEPTH] * sweep_value(aim->sweep, params + FX_DYNAMIC_RATE, side, 0);
        FilterAim target = {filter,
                            dynamic->lists,
                            filter[FILTER_CUTOFF] * fast_exp2(followed + swept),
                            filter[FILTER_Q],
                            aim->frame_s,
                            aim->tick_s,
                            1.0F / TICK_FRAMES};
        filter_aim(&dynamic->filters[side], &dynamic->blend, &target);
    }
    return 0;
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    DynamicFilter *dynamic = state;
    (void)dry;
    float sum = dynamic->sum;
    for (int i = 0; i < span.frames; i++)
        sum += fabsf(wet->left[i]) + fabsf(wet->right[i]);
    dynamic->sum = sum;
    bus_filter_run_whole(&dynamic->filters[0], &dynamic->filters[1], wet, span.frames);
}

static_assert(FX_DYNAMIC_RATE == FX_FIRST_OF_DYNAMIC_FILTER, "the sweep's rows come first");

static const EffectKind kind = {
    EFFECT_ROWS(DYNAMIC_FILTER), .has_sweep = true, .state_bytes = sizeof(DynamicFilter),
    .prepare = prepare,          .aim = aim_at,     .run = run};

const EffectType PER_KERNEL(effect_type_dynamic_filter) = {
    .kind = &kind, .defaults = {{FX_FILTER_TYPE, FILTER_LOWPASS}, {FX_FILTER_CUTOFF, 400}, {FX_FILTER_Q, 3}}};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_auto_wah = {
    EFFECT_DYNAMIC, {{FX_FILTER_TYPE, FILTER_BANDPASS}, {FX_FILTER_GAIN, 6}, {FX_DYNAMIC_SENSITIVITY, 7}}};
const EffectPreset effect_preset_slow_sweep = {
    EFFECT_DYNAMIC, {{FX_DYNAMIC_RATE, 0.12F}, {FX_DYNAMIC_DEPTH, 3.5F}, {FX_DYNAMIC_SENSITIVITY, 0}}};
const EffectPreset effect_preset_vowels = {EFFECT_DYNAMIC,
                                           {{FX_FILTER_TYPE, FILTER_FORMANT},
                                            {FX_FILTER_CUTOFF, 2000},
                                            {FX_FILTER_Q, 0.707F},
                                            {FX_DYNAMIC_RATE, 0.2F},
                                            {FX_DYNAMIC_DEPTH, 3},
                                            {FX_DYNAMIC_SENSITIVITY, 2}}};
#endif
