/* Phaser: a chain of swept first-order all-passes, with feedback. */
#include "effects/effect.h"

/* Left and right are in both halves of each quad. */
typedef struct {
    int stages;
    Quad states[MAX_PHASER_STAGES];
    Quad output;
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

/* Two stages are crossed in one step, since feedback has to wait for the whole chain. */
static inline Quad pass_stages(Quad *states, int stages, Quad pole, Quad signal)
{
    Quad square = pole * pole;
    int stage = 0;
    for (; stage + 1 < stages; stage += 2) {
        Quad between = states[stage] - pole * signal;
        Quad output = (states[stage + 1] - pole * states[stage]) + square * signal;
        states[stage] = signal + pole * between;
        states[stage + 1] = between + pole * output;
        signal = output;
    }
    if (stage == stages)
        return signal;
    Quad output = states[stage] - pole * signal;
    states[stage] = signal + pole * output;
    return output;
}

/* It is seldom needed, and a branch keeps it out of the loop's wait. */
static inline Quad restrain_sides(Quad x)
{
    if (__builtin_expect(fabsf(x[0]) <= 1 && fabsf(x[1]) <= 1, true))
        return x;
    Wide held = restrain((Wide){x[0], x[1]});
    return (Quad){held[0], held[1], held[0], held[1]};
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Phaser *phaser = state;
    (void)dry;
    alignas(16) float pairs[2 * TICK_FRAMES];
    bus_interleave(wet, pairs, span.frames);
    const Ramp *poles = phaser->poles, feedback = phaser->feedback, cross = phaser->cross;
    Quad start = {poles[0].start, poles[1].start, poles[0].start, poles[1].start};
    Quad travel = (Quad){poles[0].end, poles[1].end, poles[0].end, poles[1].end} - start;
    Quad signal = phaser->output;
    bool feeds_back = !ramp_stays_at(feedback, 0), crosses = !ramp_stays_at(cross, 0);
    for (int i = 0, stages = phaser->stages; i < span.frames; i++) {
        float share = tick_shares[span.offset + i];
        Quad input = quad_load_pair(pairs + 2 * i);
        if (feeds_back)
            input += restrain_sides(signal * lerp(feedback.start, feedback.end, share));
        signal = pass_stages(phaser->states, stages, start + travel * share, input);
        if (crosses)
            signal +=
                (QUAD_SHUFFLE(signal, signal, 1, 0, 3, 2) - signal) * lerp(cross.start, cross.end, share);
        quad_store_pair(pairs + 2 * i, signal, 0);
    }
    phaser->output = signal;
    bus_deinterleave(wet, pairs, span.frames);
    bus_scale(wet, phaser->sign, span);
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
