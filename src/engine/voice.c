#include "engine/voice.h"

#include "engine/routes.h"
#include "engine/voice_aim.h"

#define FADE_IN_S 0.0005F /* for a free envelope that starts above zero */

static const float *params_of(Voice *voice)
{
    Layer *layer = voice->layer;
    return layer->route_count > 0 ? routes_apply(layer, &voice->note, &voice->expression)
                                  : layer->controls.value;
}

static EnvelopeShape shape_of(const Voice *voice, const float *params, int target)
{
    return envelope_shape(params, voice->layer->lists, envelope_params[target]);
}

void voice_open(Voice *voice, Layer *layer, const Note *note, uint64_t seed, const Timing *timing)
{
    memset(voice, 0, offsetof(Voice, filter));
    filter_stop(&voice->filter);
    voice->note = *note;
    voice->expression = note->expression;
    voice->random = seed;
    voice->start_frame = voice->span_end_frame = timing->frame;
    voice->velocity_octaves = log2f(note->velocity);
    voice->random_pan = random_bipolar(&voice->random);
    voice->state = VOICE_KEY_DOWN;
    voice->fade_out_s = QUICK_FADE_S;
    voice->layer = layer;

    const float *params = params_of(voice);
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        EnvelopeShape shape = shape_of(voice, params, target);
        envelope_start(&voice->envelopes[target], &shape, note->pitch);
        lfo_start(&voice->lfos[target], params + lfo_params[target], &voice->random);
    }
    if (params[P_PUNCH_LEVEL] > 0)
        voice->punch_s = params[P_PUNCH_TIME] * fast_exp2(-note->pitch * params[P_PUNCH_STRETCH]);
    voice->fade = voice->envelopes[ON_AMP].value == 0;
    voice_find_pitch(voice, params, timing);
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
    voice_aim(voice, params_of(voice), 0, 0, timing);
    voice_step(voice, timing->frame, timing);
}

static bool is_fading_out(const Voice *voice)
{
    return voice->state == VOICE_FADING || voice->envelopes[ON_AMP].state == ENVELOPE_ENDED;
}

static void advance_lfos(Voice *voice, const float *params, float step_s, const Timing *timing)
{
    float age_s = voice_age_s(voice, timing);
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        const float *lfo = params + lfo_params[target];
        /* An unused LFO stands still, unless it must keep time for when its depth is raised. */
        bool is_needed = voice_lfo_depth(voice, params, target) != 0 || lfo[LFO_SYNC] > 0;
        if (is_needed && age_s > lfo[LFO_DELAY] && lfo[LFO_START] != LFO_CONTINUOUS)
            lfo_advance(&voice->lfos[target], lfo, step_s, voice->key_pitch, timing->tempo_bpm,
                        &voice->random);
    }
}

static void follow_expression(Expression *smoothed, const Expression *latest, float share)
{
    smoothed->pressure = lerp(smoothed->pressure, latest->pressure, share);
    smoothed->bend_cents = lerp(smoothed->bend_cents, latest->bend_cents, share);
    smoothed->timbre = lerp(smoothed->timbre, latest->timbre, share);
}

void voice_step(Voice *voice, uint64_t frame, const Timing *timing)
{
    if (frame % TICK_FRAMES == 0)
        follow_expression(&voice->expression, &voice->note.expression, timing->glide_share);
    const float *params = params_of(voice);
    EnvelopeShape amplitude = shape_of(voice, params, ON_AMP);
    float to_corner_s = envelope_time_left_s(&voice->envelopes[ON_AMP], &amplitude);
    if (voice->punch_s > 0) {
        float punch_left_s = voice->punch_s - voice_age_s(voice, timing);
        voice->punch_s = punch_left_s > 0 ? voice->punch_s : 0;
        to_corner_s = punch_left_s > 0 ? min_of(to_corner_s, punch_left_s) : to_corner_s;
    }
    int frames = (int)min_of(to_corner_s * timing->rate_hz + 1, (float)frames_left_in_tick(frame));
    float step_s = (float)frames * timing->frame_s;
    voice->span_frames = frames;
    voice->span_end_frame = frame + frames;

    voice->fade = is_fading_out(voice) ? max_of(0, voice->fade - step_s / voice->fade_out_s)
                                       : min_of(1, voice->fade + step_s * (1 / FADE_IN_S));
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        EnvelopeShape shape = shape_of(voice, params, target);
        envelope_advance(&voice->envelopes[target], &shape, step_s);
    }
    advance_lfos(voice, params, step_s, timing);
    voice_aim(voice, params, frames, step_s, timing);
}

/* What is left of a span that an event has cut into. */
static int frames_to_span_end(const Voice *voice, const Timing *timing)
{
    return voice->has_started ? (int)(voice->span_end_frame - timing->frame) : 0;
}

static void aim_again(Voice *voice, const Timing *timing)
{
    int frames = frames_to_span_end(voice, timing);
    if (frames > 0)
        voice_aim(voice, params_of(voice), frames, 0, timing);
}

void voice_slur(Voice *voice, const Note *note, const Timing *timing)
{
    float velocity = voice->note.velocity;
    float random = voice->note.random;
    voice->note.channel->voices--;
    note->channel->voices++;
    voice->note = *note;
    voice->note.velocity = velocity;
    voice->note.random = random;
    voice->state = VOICE_KEY_DOWN;
    aim_again(voice, timing);
}

void voice_release(Voice *voice, const Timing *timing)
{
    voice->state = VOICE_RELEASING;
    voice->is_released = true;
    voice->release_frame = timing->frame;
    if (!voice->has_started)
        return;
    const float *params = params_of(voice);
    float late_frames = (float)frames_to_span_end(voice, timing);
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        EnvelopeShape shape = shape_of(voice, params, target);
        envelope_release(&voice->envelopes[target], &shape, late_frames * timing->frame_s,
                         late_frames / (float)voice->span_frames);
    }
    aim_again(voice, timing);
}

void voice_fade_out(Voice *voice, float fade_s, const Timing *timing)
{
    voice->state = VOICE_FADING;
    voice->fade_out_s = fade_s;
    voice->fade =
        max_of(0, voice->fade - (float)frames_to_span_end(voice, timing) * timing->frame_s / fade_s);
    aim_again(voice, timing);
}

bool voice_is_over(const Voice *voice)
{
    if (!voice->has_started)
        return voice->state < VOICE_PEDAL_HELD;
    return is_fading_out(voice) && (voice->fade == 0 || voice->envelopes[ON_AMP].value == 0);
}
