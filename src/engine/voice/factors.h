/* From a voice's modulators to its gain, its cutoff and its pitch. For ramps.c alone. Audio thread. */
#pragma once

#include "engine/voice/voice.h"

#define SLOWEST_SPEED (1.0F / (1 << ZONE_OCTAVES))
#define ALWAYS_INLINE static inline __attribute__((always_inline))

static inline float age_s(const Voice *voice, const Timing *timing)
{
    return (float)(int64_t)(voice->span_end_frame - voice->start_frame) * timing->frame_s;
}

static inline float velocity_through(const Voice *voice, float curve)
{
    return curve == 1 ? voice->note.velocity : fast_exp2(voice->velocity_octaves * curve);
}

/* `depth` is the plan's, less what the LFO's fades take. */
static inline float lowest_gain(const Plan *plan, float depth)
{
    float whole = plan->lfo_depths[ON_AMP];
    return plan->params[P_AMP_LFO_CURVE] == TREMOLO_LINEAR ? fast_exp2(-2 * depth)
                                                           : lerp(1, -fast_exp2(-2 * whole), depth / whole);
}

/* What an LFO that is not plain adds, in octaves; or for a tremolo that is traced in gain, that gain. */
static inline float general_swing(const Voice *voice, const Plan *plan, int target, float depth,
                                  const Timing *timing)
{
    const float *lfo = plan->params + lfo_params[target];
    if (lfo_follows_keys(lfo)) {
        float released_s = (float)(int64_t)(voice->span_end_frame - voice->release_frame) * timing->frame_s;
        depth *= lfo_presence(lfo, age_s(voice, timing), voice->is_released ? released_s : -1);
    }
    const Lfo *lfos = lfo[LFO_START] == LFO_CONTINUOUS ? voice->layer->continuous_lfos : voice->lfos;
    if (target == ON_AMP && plan->is_tremolo_in_gain)
        return lerp(lowest_gain(plan, depth), 1, 0.5F + 0.5F * lfos[target].value);
    return depth * lfos[target].value;
}

ALWAYS_INLINE Quad plain_swing(const Voice *voice, const Plan *plan)
{
    const Lfo *lfos = voice->lfos;
    return plan->lfo_depths *
           quad_sine((IntQuad){(int32_t)lfos[0].phase, (int32_t)lfos[1].phase, (int32_t)lfos[2].phase});
}

static inline float punch_gain(const Voice *voice, const float *params, const Timing *timing)
{
    float left = 1 - age_s(voice, timing) / voice->punch_s;
    float boost =
        (db_to_gain(params[P_PUNCH_LEVEL]) - 1) * velocity_through(voice, params[P_PUNCH_VELOCITY_CURVE]);
    return 1 + boost * max_of(0, left);
}

/* All that moves the three but the LFOs and a parent. */
ALWAYS_INLINE void find_octaves(Voice *voice, const Plan *plan)
{
    const float *params = plan->params;
    voice->key_pitch = note_pitch_at(&voice->note, voice->span_end_frame);
    Quad own = {0, params[P_FILTER_VELOCITY] * (velocity_through(voice, params[P_FILTER_VELOCITY_CURVE]) - 1),
                voice->expression.bend_cents * plan->bend_share * (1 / CENTS_PER_OCTAVE)};
    Quad levels = {0, voice->envelopes[ON_FILTER].value, voice->envelopes[ON_PITCH].value};
    voice->rest.octaves = plan->base + plan->per_key * voice->key_pitch + own + plan->per_envelope * levels;
}

/* What the gain's factor is multiplied by, for each side. */
ALWAYS_INLINE void find_gains(Voice *voice, const Plan *plan, const Timing *timing)
{
    const float *params = plan->params;
    float gain = voice->envelopes[ON_AMP].value * smoothstep(voice->fade) *
                 min_of(plan->gain, voice->gain_ceiling) *
                 lerp(1, velocity_through(voice, params[P_AMP_VELOCITY_CURVE]), params[P_AMP_VELOCITY]);
    if (voice->punch_s > 0)
        gain *= punch_gain(voice, params, timing);
    float sides[2] = {plan->sides[0], plan->sides[1]};
    if (params[P_AMP_RANDOM_PAN] > 0)
        pan_gains(plan->pan + params[P_AMP_RANDOM_PAN] * voice->random_pan, sides);
    for (int side = 0; side < 2; side++)
        voice->rest.gains[side] = gain * sides[side];
}

/* The gain, the cutoff over its setting, and the frequency over A4's, at the end of the span. */
ALWAYS_INLINE Quad find_factors(Voice *voice, const Plan *plan, const Timing *timing)
{
    Quad swing = plan->has_running_lfo ? plain_swing(voice, plan) : (Quad){0};
    float tremolo = 1;
    if (plan->general_lfos) {
        float swings[MODULATION_TARGETS] = {swing[ON_AMP], swing[ON_FILTER], swing[ON_PITCH]};
        for (int target = 0; target < MODULATION_TARGETS; target++)
            if (plan->general_lfos >> target & 1)
                swings[target] = general_swing(voice, plan, target, plan->lfo_depths[target], timing);
        tremolo = plan->is_tremolo_in_gain ? swings[ON_AMP] : 1;
        swing = (Quad){plan->is_tremolo_in_gain ? 0 : swings[ON_AMP], swings[ON_FILTER], swings[ON_PITCH]};
    }
    Quad octaves = voice->rest.octaves + (Quad){0, 0, voice->parent_pitch} + swing;
    if (!(fabsf(octaves[ON_PITCH]) <= ZONE_OCTAVES))
        octaves[ON_PITCH] = clamp(octaves[ON_PITCH], -ZONE_OCTAVES, ZONE_OCTAVES);
    voice->sounding_pitch = octaves[ON_PITCH];

    Quad factors = quad_exp2(octaves);
    if (plan->params[P_PITCH_OFFSET] != 0) {
        factors[ON_PITCH] =
            max_of(factors[ON_PITCH] + plan->params[P_PITCH_OFFSET] / REFERENCE_HZ, SLOWEST_SPEED);
        voice->sounding_pitch = log2f(factors[ON_PITCH]);
    }
    return factors * (Quad){tremolo, 1, 1};
}
