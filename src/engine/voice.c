#include "engine/voice.h"

#define FADE_OUT_S 0.005F
#define FADE_IN_S 0.0005F /* for a free envelope that starts above zero */
#define CUTOFF_CONTROLLER_OCTAVES 3.0F
#define RESONANCE_CONTROLLER_OCTAVES 3.0F
#define PER_MIDI_MAX (1.0F / MIDI_MAX)

static const float *params_of(const Voice *voice)
{
    return voice->layer->controls.value;
}

static EnvelopeShape shape_of(const Voice *voice, const float *params, int target)
{
    return envelope_shape(params, voice->layer->lists, envelope_params[target]);
}

static float lfo_depth(const Voice *voice, const float *params, int target)
{
    float depth = params[lfo_params[target] + LFO_DEPTH];
    if (target == ON_PITCH)
        depth += params[P_PITCH_LFO_WHEEL] * voice->note.channel->controls.value[CC_WHEEL] * PER_MIDI_MAX;
    return depth;
}

/* The LFO's depth at the end of the span, and its position within that depth. */
typedef struct {
    float depth, position;
} Swing;

static inline Swing swing_of(const Voice *voice, const float *params, int target, const Timing *timing)
{
    float depth = lfo_depth(voice, params, target);
    if (depth == 0)
        return (Swing){0, 0};
    const float *lfo = params + lfo_params[target];
    if (lfo[LFO_DELAY] + lfo[LFO_FADE_IN] + lfo[LFO_FADE_OUT] > 0) {
        float age_s = (float)(int64_t)(voice->span_end_frame - voice->start_frame) * timing->frame_s;
        float released_s = (float)(int64_t)(voice->span_end_frame - voice->release_frame) * timing->frame_s;
        depth *= lfo_presence(lfo, age_s, voice->is_released ? released_s : -1);
    }
    const Lfo *lfos = lfo[LFO_START] == LFO_CONTINUOUS ? voice->layer->continuous_lfos : voice->lfos;
    return (Swing){depth, lfos[target].value};
}

static float velocity_through(const Voice *voice, float curve)
{
    return curve == 1 ? voice->note.velocity : fast_exp2(voice->velocity_octaves * curve);
}

static float pitch_of(const Voice *voice, const float *params, const Timing *timing)
{
    const Part *part = voice->layer->instrument->part;
    float bend = voice->note.channel->controls.value[CONTROL_BEND] * PER_MIDI_MAX;
    Swing vibrato = swing_of(voice, params, ON_PITCH, timing);
    float cents = 100 * bend * part->controls.value[P_PART_BEND_RANGE] + vibrato.depth * vibrato.position +
                  params[P_PITCH_ENV_DEPTH] * voice->envelopes[ON_PITCH].value;
    return clamp(voice->note.pitch + cents * (1 / CENTS_PER_OCTAVE), -ZONE_OCTAVES, ZONE_OCTAVES);
}

static void aim_filter(Voice *voice, const float *params, float per_frame, const Timing *timing)
{
    if (!filter_blend_is_on(&voice->layer->filter_blend)) {
        voice->filter.is_on = false;
        return;
    }
    const float *controllers = voice->note.channel->controls.value;
    Swing sweep = swing_of(voice, params, ON_FILTER, timing);
    float octaves =
        params[P_FILTER_ENV_DEPTH] * voice->envelopes[ON_FILTER].value + sweep.depth * sweep.position +
        params[P_FILTER_KEY_TRACK] * voice->note.pitch +
        params[P_FILTER_VELOCITY] * (velocity_through(voice, params[P_FILTER_VELOCITY_CURVE]) - 1) +
        CUTOFF_CONTROLLER_OCTAVES * midi_centred(controllers[CC_CUTOFF]);
    FilterAim aim = {params[P_FILTER_CUTOFF] * timing->frame_s * fast_exp2(octaves), params[P_FILTER_Q],
                     per_frame};
    if (controllers[CC_RESONANCE] != MIDI_CENTRE)
        aim.q *= fast_exp2(RESONANCE_CONTROLLER_OCTAVES * midi_centred(controllers[CC_RESONANCE]));
    filter_aim(&voice->filter, &voice->layer->filter_blend, &aim);
}

static void aim_amplifier(Voice *voice, const float *params, float per_frame, const Timing *timing)
{
    const float *controllers = voice->note.channel->controls.value;
    float controlled = controllers[CC_VOLUME] * controllers[CC_EXPRESSION] * (PER_MIDI_MAX * PER_MIDI_MAX);
    float gain = voice->envelopes[ON_AMP].value * smoothstep(voice->fade) * controlled * controlled *
                 lerp(1, velocity_through(voice, params[P_AMP_VELOCITY_CURVE]), params[P_AMP_VELOCITY]);
    Swing tremolo = swing_of(voice, params, ON_AMP, timing);
    float db = params[P_AMP_VOLUME];
    if (params[P_AMP_LFO_CURVE] == AMP_CURVE_DB)
        db += tremolo.depth * tremolo.position;
    else
        gain *= lerp(db_to_gain(-2 * tremolo.depth), 1, 0.5F + 0.5F * tremolo.position);
    gain *= db_to_gain(db);

    float pan = params[P_AMP_PAN] + midi_centred(controllers[CC_PAN]);
    float sides[2] = {1, 1};
    if (pan != 0)
        pan_gains(pan, sides);
    StereoGain *amplifier = &voice->amplifier;
    for (int side = 0; side < 2; side++)
        amplifier->delta[side] = (gain * sides[side] - amplifier->gain[side]) * per_frame;
    voice->ends_silent = gain == 0;
}

/* Aims every ramp at the end of the span, `frames` away; with 0 frames, sets its starting values. */
static void aim(Voice *voice, const float *params, int frames, float step_s, const Timing *timing)
{
    float per_frame = frames > 0 ? 1 / (float)frames : 0;
    voice->sounding_pitch = pitch_of(voice, params, timing);
    PadAim pad = {fast_exp2(voice->sounding_pitch), params[P_AMP_WIDTH], step_s, per_frame};
    pad_source_aim(&voice->source, &pad);
    aim_filter(voice, params, per_frame, timing);
    aim_amplifier(voice, params, per_frame, timing);
}

void voice_open(Voice *voice, Layer *layer, const Note *note, uint64_t seed, const Timing *timing)
{
    *voice = (Voice){.note = *note,
                     .random = seed,
                     .start_frame = timing->frame,
                     .span_end_frame = timing->frame,
                     .velocity_octaves = log2f(note->velocity),
                     .state = VOICE_KEY_DOWN,
                     .layer = layer};
    const float *params = params_of(voice);
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        EnvelopeShape shape = shape_of(voice, params, target);
        envelope_start(&voice->envelopes[target], &shape, note->pitch);
        lfo_start(&voice->lfos[target], params + lfo_params[target], &voice->random);
    }
    voice->fade = voice->envelopes[ON_AMP].value == 0;
    voice->sounding_pitch = pitch_of(voice, params, timing);
    pad_source_open(&voice->source, layer->tables, voice->sounding_pitch, params[P_PAD_ZONES]);
}

void voice_close(Voice *voice)
{
    pad_source_close(&voice->source, voice->layer->tables);
}

void voice_try_start(Voice *voice, const Timing *timing)
{
    if (!pad_source_start(&voice->source, voice->layer->tables, &voice->random))
        return;
    voice->has_started = true;
    voice->start_frame = voice->span_end_frame = timing->frame;
    aim(voice, params_of(voice), 0, 0, timing);
    voice_step(voice, timing->frame, timing);
}

static bool is_fading_out(const Voice *voice)
{
    return voice->state == VOICE_FADING || voice->envelopes[ON_AMP].state == ENVELOPE_ENDED;
}

static void advance_lfos(Voice *voice, const float *params, float step_s, const Timing *timing)
{
    float age_s = (float)(int64_t)(voice->span_end_frame - voice->start_frame) * timing->frame_s;
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        const float *lfo = params + lfo_params[target];
        /* An unused LFO stands still, unless it must keep time for when its depth is raised. */
        bool is_needed = lfo_depth(voice, params, target) != 0 || lfo[LFO_SYNC] > 0;
        if (is_needed && age_s > lfo[LFO_DELAY] && lfo[LFO_START] != LFO_CONTINUOUS)
            lfo_advance(&voice->lfos[target], lfo, step_s, voice->note.pitch, timing->tempo_bpm,
                        &voice->random);
    }
}

void voice_step(Voice *voice, uint64_t frame, const Timing *timing)
{
    const float *params = params_of(voice);
    EnvelopeShape amplitude = shape_of(voice, params, ON_AMP);
    float to_corner = envelope_time_left_s(&voice->envelopes[ON_AMP], &amplitude) * timing->rate_hz;
    int frames = (int)min_of(to_corner + 1, (float)frames_left_in_tick(frame));
    float step_s = (float)frames * timing->frame_s;
    voice->span_frames = frames;
    voice->span_end_frame = frame + frames;

    voice->fade =
        clamp(voice->fade + step_s * (is_fading_out(voice) ? -1 / FADE_OUT_S : 1 / FADE_IN_S), 0, 1);
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        EnvelopeShape shape = shape_of(voice, params, target);
        envelope_advance(&voice->envelopes[target], &shape, step_s);
    }
    advance_lfos(voice, params, step_s, timing);
    aim(voice, params, frames, step_s, timing);
}

void voice_release(Voice *voice, const Timing *timing)
{
    voice->state = VOICE_RELEASING;
    voice->is_released = true;
    voice->release_frame = timing->frame;
    if (!voice->has_started)
        return;
    const float *params = params_of(voice);
    int late_frames = (int)(voice->span_end_frame - timing->frame);
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        EnvelopeShape shape = shape_of(voice, params, target);
        envelope_release(&voice->envelopes[target], &shape, (float)late_frames * timing->frame_s,
                         (float)late_frames / (float)voice->span_frames);
    }
    if (late_frames > 0)
        aim(voice, params, late_frames, 0, timing);
}

void voice_fade_out(Voice *voice, const Timing *timing)
{
    voice->state = VOICE_FADING;
    if (!voice->has_started)
        return;
    int late_frames = (int)(voice->span_end_frame - timing->frame);
    voice->fade = max_of(0, voice->fade - (float)late_frames * timing->frame_s / FADE_OUT_S);
    if (late_frames > 0)
        aim(voice, params_of(voice), late_frames, 0, timing);
}

bool voice_is_over(const Voice *voice)
{
    if (!voice->has_started)
        return voice->state < VOICE_PEDAL_HELD;
    const Envelope *amplitude = &voice->envelopes[ON_AMP];
    return is_fading_out(voice) && (voice->fade == 0 || amplitude->value == 0);
}
