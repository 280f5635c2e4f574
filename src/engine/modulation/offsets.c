#include "engine/modulation/offsets.h"

#include "base/memory.h"
#include "engine/modulation/routes.h"

/* A share goes towards an end of the target's range. Anything else acts as a route's amount does. */
static const struct {
    int offset, target;
    bool is_share;
} layer_moves[] = {
    {P_OFFSET_PAN, P_AMP_PAN, true},
    {P_OFFSET_TUNE, P_PITCH_FINE, false},
    {P_OFFSET_VELOCITY, P_AMP_VELOCITY, true},
    {P_OFFSET_CUTOFF, P_FILTER_CUTOFF, false},
    {P_OFFSET_RESONANCE, P_FILTER_Q, false},
    {P_OFFSET_FILTER_ENV, P_FILTER_ENV_DEPTH, false},
    {P_OFFSET_FM, P_ADD_AMOUNT, true},
    {P_OFFSET_VIBRATO, P_PITCH_LFO_DEPTH, false},
    {P_OFFSET_VIBRATO_RATE, P_PITCH_LFO_RATE, false},
    {P_OFFSET_TREMOLO, P_AMP_LFO_DEPTH, false},
    {P_OFFSET_WAH, P_FILTER_LFO_DEPTH, false},
    {P_OFFSET_WIDTH, P_AMP_WIDTH, true},
};

/* Without it, no offset could soften an attack of 0. */
#define LEAST_GROWING_S 0.02F

void offsets_init(Offsets *offsets)
{
    controls_init(&offsets->sums, SCOPE_MASTER, 1, NULL);
}

/* An oscillator's envelope is multiplied by its layer's, so it only makes way for that. */
static void derive(Offsets *offsets)
{
    const float *sums = offsets->sums.value;
    offsets->moves_macros = offsets->moves_layers = false;
    for (int macro = 0; macro < MAX_MACROS; macro++)
        offsets->moves_macros |= sums[P_OFFSET_MACRO_1 + macro] != 0;
    for (size_t i = 0; i < COUNT_OF(layer_moves); i++)
        offsets->moves_layers |= sums[layer_moves[i].offset] != 0;
    offsets->moves_envelopes = sums[P_OFFSET_ATTACK] != 0 || sums[P_OFFSET_DECAY] != 0 ||
                               sums[P_OFFSET_SUSTAIN] != 0 || sums[P_OFFSET_RELEASE] != 0 ||
                               sums[P_OFFSET_FILTER_TIME] != 0;
    EnvelopeOffsets amplitude = {exp2f(sums[P_OFFSET_ATTACK]), exp2f(sums[P_OFFSET_DECAY]),
                                 exp2f(sums[P_OFFSET_RELEASE]), LEAST_GROWING_S, sums[P_OFFSET_SUSTAIN]};
    offsets->amplitude = amplitude;
    offsets->oscillator = (EnvelopeOffsets){amplitude.attack, amplitude.decay, amplitude.release, 0,
                                            max_of(amplitude.sustain, 0)};
    float filter = exp2f(sums[P_OFFSET_FILTER_TIME]);
    offsets->filter = (EnvelopeOffsets){filter, filter, filter, 0, 0};
}

void offsets_follow(Offsets *offsets, int item, float setting, bool is_heard)
{
    const ParamSpec *spec = &offsets->sums.specs[item];
    controls_set(&offsets->sums, item,
                 clamp(setting + offsets->host_shares[item - FIRST_OFFSET], spec->min, spec->max), is_heard);
    derive(offsets);
}

bool offsets_tick(Offsets *offsets, float glide_share)
{
    if (!controls_tick(&offsets->sums, glide_share))
        return false;
    derive(offsets);
    return true;
}

void offsets_move_layer(const Offsets *offsets, float *params)
{
    for (size_t i = 0; i < COUNT_OF(layer_moves); i++) {
        const ParamSpec *spec = &param_scopes[SCOPE_LAYER].specs[layer_moves[i].target];
        float offset = offset_of(offsets, layer_moves[i].offset), *value = &params[layer_moves[i].target];
        *value = layer_moves[i].is_share ? moved_by_share(*value, offset, spec->min, spec->max)
                                         : routes_moved(spec, *value, offset);
    }
}

float offsets_move_mix(const Offsets *offsets, int type, float mix)
{
    switch (type) {
    case EFFECT_REVERB:
        return moved_by_share(mix, offset_of(offsets, P_OFFSET_REVERB), 0, 1);
    case EFFECT_ECHO:
        return moved_by_share(mix, offset_of(offsets, P_OFFSET_ECHO), 0, 1);
    case EFFECT_CHORUS:
    case EFFECT_FLANGER:
    case EFFECT_PHASER:
        return moved_by_share(mix, offset_of(offsets, P_OFFSET_CHORUS), 0, 1);
    default:
        return mix;
    }
}
