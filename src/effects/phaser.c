/* Phaser: a chain of swept first-order all-passes, with feedback. */
#include "effects/effect.h"

typedef float Pair __attribute__((vector_size(8)));

typedef struct {
    int stages;
    Pair states[MAX_PHASER_STAGES];
    float outputs[2];
    Ramp poles[2], feedback, cross, sign;
} Phaser;

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    (void)rate_hz, (void)arena;
    ((Phaser *)state)->stages = (int)values->numbers[FX_PHASER_STAGES];
}

static float aim_at(void *state, const EffectAim *aim)
{
    Phaser *phaser = state;
    const float *params = aim->params;
    for (int side = 0; side < 2; side++) {
        float swing = 2 * sweep_value(aim->sweep, params + FX_PHASER_RATE, side, 0) - 1;
        float hz = params[FX_PHASER_FREQUENCY] * fast_exp2(params[FX_PHASER_DEPTH] * swing);
        float warped = tanf(PI_F * min_of(hz * aim->frame_s, 0.45F));
        ramp_aim(&phaser->poles[side], (1 - warped) / (1 + warped), aim->is_new);
    }
    ramp_aim(&phaser->feedback, params[FX_PHASER_FEEDBACK], aim->is_new);
    ramp_aim(&phaser->cross, params[FX_PHASER_CROSS], aim->is_new);
    ramp_aim(&phaser->sign, 1 - 2 * params[FX_PHASER_INVERT], aim->is_new);
    return 0;
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Phaser phaser = *(Phaser *)state;
    (void)dry;
    for (int i = 0; i < span.frames; i++) {
        float feedback = ramp_at(phaser.feedback, span, i);
        Pair pole = {ramp_at(phaser.poles[0], span, i), ramp_at(phaser.poles[1], span, i)};
        Pair signal = {wet->left[i] + restrain(feedback * phaser.outputs[0]),
                       wet->right[i] + restrain(feedback * phaser.outputs[1])};
        for (int stage = 0; stage < phaser.stages; stage++) {
            Pair output = phaser.states[stage] - pole * signal;
            phaser.states[stage] = signal + pole * output;
            signal = output;
        }
        float moved = (signal[1] - signal[0]) * ramp_at(phaser.cross, span, i);
        wet->left[i] = phaser.outputs[0] = signal[0] + moved;
        wet->right[i] = phaser.outputs[1] = signal[1] - moved;
    }
    bus_scale(wet, phaser.sign, span);
    *(Phaser *)state = phaser;
}

static_assert(FX_PHASER_RATE == FX_FIRST_OF_PHASER, "the sweep's rows come first");

static const EffectKind kind = {
    EFFECT_ROWS(PHASER), .has_sweep = true, .pans_input = true, .state_bytes = sizeof(Phaser),
    .prepare = prepare,  .aim = aim_at,     .run = run};

const EffectType PER_KERNEL(effect_type_phaser) = {.kind = &kind, .defaults = {{FX_MIX, 0.5F}}};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_soft_phase = {
    EFFECT_PHASER, {{FX_PHASER_STAGES, 4}, {FX_PHASER_RATE, 0.3F}, {FX_PHASER_STEREO, 30}}};
const EffectPreset effect_preset_deep_phase = {EFFECT_PHASER,
                                               {{FX_PHASER_STAGES, 12},
                                                {FX_PHASER_RATE, 0.12F},
                                                {FX_PHASER_DEPTH, 2},
                                                {FX_PHASER_FREQUENCY, 1100},
                                                {FX_PHASER_FEEDBACK, 0.6F}}};
const EffectPreset effect_preset_swirl = {
    EFFECT_PHASER,
    {{FX_PHASER_RATE, 3.2F}, {FX_PHASER_DEPTH, 0.8F}, {FX_PHASER_FEEDBACK, 0.4F}, {FX_PHASER_STEREO, 180}}};
#endif
