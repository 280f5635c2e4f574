#include "engine/voice_aim.h"

#define SLOWEST_SPEED (1.0F / (1 << ZONE_OCTAVES))

static const float *part_params(const Voice *voice)
{
    return voice->layer->instrument->part->controls.value;
}

float voice_lfo_depth(const Voice *voice, const float *params, int target)
{
    const Channel *channel = voice->note.channel;
    float depth = params[lfo_params[target] + LFO_DEPTH];
    float wheel = channel->controls.value[CC_WHEEL];
    if (target == ON_PITCH && wheel > 0)
        depth += (channel->wheel_cents >= 0 ? channel->wheel_cents : params[P_PITCH_LFO_WHEEL]) * wheel *
                 PER_MIDI_MAX * part_params(voice)[P_MIDI_WHEEL_DEPTH];
    return depth;
}

/* The LFO's depth at the end of the span, and its position within that depth. */
typedef struct {
    float depth, position;
} Swing;

static inline Swing swing_of(const Voice *voice, const float *params, int target, const Timing *timing)
{
    float depth = voice_lfo_depth(voice, params, target);
    if (depth == 0)
        return (Swing){0, 0};
    const float *lfo = params + lfo_params[target];
    if (lfo[LFO_DELAY] + lfo[LFO_FADE_IN] + lfo[LFO_FADE_OUT] > 0) {
        float released_s = (float)(int64_t)(voice->span_end_frame - voice->release_frame) * timing->frame_s;
        depth *= lfo_presence(lfo, voice_age_s(voice, timing), voice->is_released ? released_s : -1);
    }
    const Lfo *lfos = lfo[LFO_START] == LFO_CONTINUOUS ? voice->layer->continuous_lfos : voice->lfos;
    return (Swing){depth, lfos[target].value};
}

static float velocity_through(const Voice *voice, float curve)
{
    return curve == 1 ? voice->note.velocity : fast_exp2(voice->velocity_octaves * curve);
}

float voice_find_pitch(Voice *voice, const float *params, const Timing *timing)
{
    const Channel *channel = voice->note.channel;
    const float *controllers = channel->controls.value;
    float range = channel->bend_range >= 0 ? channel->bend_range : part_params(voice)[P_PART_BEND_RANGE];
    float bend_cents = 100 * PER_MIDI_MAX * controllers[CONTROL_BEND] * range + voice->expression.bend_cents;
    Swing vibrato = swing_of(voice, params, ON_PITCH, timing);
    float cents = bend_cents * params[P_PITCH_BEND] + 100 * controllers[CONTROL_COARSE_TUNING] +
                  controllers[CONTROL_FINE_TUNING] + vibrato.depth * vibrato.position +
                  params[P_PITCH_ENV_DEPTH] * voice->envelopes[ON_PITCH].value;
    voice->key_pitch = note_pitch_at(&voice->note, voice->span_end_frame);
    voice->sounding_pitch = clamp(layer_pitch(params, voice->key_pitch) + cents * (1 / CENTS_PER_OCTAVE),
                                  -ZONE_OCTAVES, ZONE_OCTAVES);
    float speed = fast_exp2(voice->sounding_pitch);
    if (params[P_PITCH_OFFSET] != 0) {
        speed = max_of(speed + params[P_PITCH_OFFSET] / REFERENCE_HZ, SLOWEST_SPEED);
        voice->sounding_pitch = log2f(speed);
    }
    return speed;
}

static void aim_filter(Voice *voice, const float *params, float per_frame, float step_s, const Timing *timing)
{
    if (!filter_blend_is_on(&voice->layer->filter_blend)) {
        filter_stop(&voice->filter);
        return;
    }
    const float *controllers = voice->note.channel->controls.value;
    Swing sweep = swing_of(voice, params, ON_FILTER, timing);
    float octaves =
        params[P_FILTER_ENV_DEPTH] * voice->envelopes[ON_FILTER].value + sweep.depth * sweep.position +
        params[P_FILTER_KEY_TRACK] * voice->key_pitch +
        params[P_FILTER_VELOCITY] * (velocity_through(voice, params[P_FILTER_VELOCITY_CURVE]) - 1) +
        part_params(voice)[P_MIDI_CUTOFF_DEPTH] *
            midi_centred(controllers[CC_CUTOFF] + voice->expression.timbre);
    FilterAim aim = {params + P_FILTER_TYPE,
                     voice->layer->lists + P_FILTER_TYPE,
                     params[P_FILTER_CUTOFF] * fast_exp2(octaves),
                     params[P_FILTER_Q],
                     timing->frame_s,
                     step_s,
                     per_frame};
    if (controllers[CC_RESONANCE] != MIDI_CENTRE)
        aim.q *= fast_exp2(part_params(voice)[P_MIDI_Q_DEPTH] * midi_centred(controllers[CC_RESONANCE]));
    filter_aim(&voice->filter, &voice->layer->filter_blend, &aim);
}

static float punch_gain(const Voice *voice, const float *params, const Timing *timing)
{
    float left = 1 - voice_age_s(voice, timing) / voice->punch_s;
    float boost =
        (db_to_gain(params[P_PUNCH_LEVEL]) - 1) * velocity_through(voice, params[P_PUNCH_VELOCITY_CURVE]);
    return 1 + boost * max_of(0, left);
}

static void aim_amplifier(Voice *voice, const float *params, float per_frame, const Timing *timing)
{
    const float *controllers = voice->note.channel->controls.value;
    const float *part = part_params(voice);
    float controlled = lerp(1, controllers[CC_VOLUME] * PER_MIDI_MAX, part[P_MIDI_VOLUME]) *
                       lerp(1, controllers[CC_EXPRESSION] * PER_MIDI_MAX, part[P_MIDI_EXPRESSION]);
    float gain = voice->envelopes[ON_AMP].value * smoothstep(voice->fade) * controlled * controlled *
                 lerp(1, velocity_through(voice, params[P_AMP_VELOCITY_CURVE]), params[P_AMP_VELOCITY]);
    if (voice->punch_s > 0)
        gain *= punch_gain(voice, params, timing);
    Swing tremolo = swing_of(voice, params, ON_AMP, timing);
    float db = params[P_AMP_VOLUME];
    if (params[P_AMP_LFO_CURVE] == AMP_CURVE_DB)
        db += tremolo.depth * tremolo.position;
    else
        gain *= lerp(db_to_gain(-2 * tremolo.depth), 1, 0.5F + 0.5F * tremolo.position);
    gain *= db_to_gain(db);

    float pan = params[P_AMP_PAN] + params[P_AMP_RANDOM_PAN] * voice->random_pan +
                part[P_MIDI_PAN_DEPTH] * midi_centred(controllers[CC_PAN]);
    float sides[2] = {1, 1};
    if (pan != 0)
        pan_gains(pan, sides);
    StereoGain *amplifier = &voice->amplifier;
    for (int side = 0; side < 2; side++)
        amplifier->delta[side] = (gain * sides[side] - amplifier->gain[side]) * per_frame;
    voice->ends_silent = gain == 0;
}

void voice_aim(Voice *voice, const float *params, int frames, float step_s, const Timing *timing)
{
    float per_frame = frames > 0 ? 1 / (float)frames : 0;
    PadAim pad = {voice_find_pitch(voice, params, timing), params[P_AMP_WIDTH], step_s, per_frame};
    pad_source_aim(&voice->source, &pad);
    aim_filter(voice, params, per_frame, step_s, timing);
    aim_amplifier(voice, params, per_frame, timing);
}
