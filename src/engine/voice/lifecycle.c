#include "engine/voice/lifecycle.h"

#include "engine/voice/ramps.h"

/* A note that has sounded for this long ends on time, however late it began. */
#define LONGEST_OWED_S 0.25F

/* `parent` is NULL but for an oscillator. */
static void prepare(Voice *voice, Layer *layer, const Note *note, const Voice *parent, uint64_t seed,
                    const Timing *timing)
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
    voice->gain_ceiling = 1;
    voice->layer = layer;
    if (parent)
        voice->modulated = parent->modulated;
    else if (layer->instrument->matrix.per_note)
        voice_step_modulators(voice, timing->frame, timing);

    const Plan *plan = voice_plan(voice, timing);
    const float *params = plan->params;
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        envelope_start(&voice->envelopes[target], &plan->shapes[target], note->pitch);
        lfo_start(&voice->lfos[target], params + lfo_params[target], NULL, &voice->random);
    }
    if (params[P_PUNCH_LEVEL] > 0)
        voice->punch_s = params[P_PUNCH_TIME] * fast_exp2(-note->pitch * params[P_PUNCH_STRETCH]);
    voice->fade = voice->envelopes[ON_AMP].value == 0 || plan->envelope_step_s > 0;
    voice->fade_in_s = (parent ? parent->layer : layer)->controls.value[P_LAYER_FADE_IN];
    if (plan->envelope_step_s > 0)
        voice->fade_out_s = plan->envelope_step_s;
}

/* With no memory left it stays closed, and asks again at each tick. */
static void open_source(Voice *voice, const Timing *timing)
{
    Layer *layer = voice->layer;
    voice->block = source_block_take(layer->source_memory);
    if (!voice->block)
        return;
    memset(voice->block, 0, offsetof(SourceBlock, state) + layer->source->state_bytes);
    voice->block->speed = fast_exp2(voice->sounding_pitch);
    layer->source->open(voice, voice_plan(voice, timing), timing);
}

/* That of the table that it will settle on, if that can serve from the start. */
static int first_zone(const Voice *voice)
{
    const TableSet *set = voice->layer->tables;
    const float *settings = voice->layer->controls.value;
    float zones = settings[P_PAD_ZONES], settled = layer_pitch(settings, voice->note.pitch);
    bool is_kept = settings[P_PAD_ANCHORS_KEPT] == SWITCH_ON;
    int home = (is_kept ? table_set_anchored_zone : table_set_zone)(set, settled, (int)zones);
    float above = voice->sounding_pitch - zone_pitch(home);
    return (is_kept ? above : fabsf(above)) <= zone_reach(zones)
               ? home
               : table_set_zone(set, voice->sounding_pitch, (int)zones);
}

void voice_open(Voice *voice, Layer *layer, const Note *note, uint64_t seed, const Timing *timing)
{
    prepare(voice, layer, note, NULL, seed, timing);
    const Plan *plan = voice_plan(voice, timing);
    voice->key_pitch = note->pitch;
    voice->sounding_pitch = plan->base[ON_PITCH] + plan->per_key[ON_PITCH] * note->pitch;
    if (layer->source || note->glide_octaves != 0 || note->expression.bend_cents != 0 ||
        plan->per_envelope[ON_PITCH] != 0 || plan->lfo_depths[ON_PITCH] > 1 / SEMITONES_PER_OCTAVE ||
        plan->params[P_PITCH_OFFSET] != 0)
        voice_find_pitch(voice, timing);
    if (!layer->source) {
        pad_source_open(&voice->source, layer->tables, first_zone(voice));
        return;
    }
    open_source(voice, timing);
}

void voice_open_within(Voice *voice, Layer *oscillator, Voice *parent, const Timing *timing)
{
    prepare(voice, oscillator, &parent->note, parent, random_next(&parent->random), timing);
    voice->filter.formants = NULL;
    voice->parent_pitch = parent->sounding_pitch;
    voice_find_pitch(voice, timing);
}

void voice_close(Voice *voice)
{
    const Layer *layer = voice->layer;
    if (!layer->source)
        pad_source_close(&voice->source, layer->tables);
    else if (voice->block && layer->source->close)
        layer->source->close(voice);
    source_block_give_back(layer->source_memory, voice->block);
}

void voice_try_start(Voice *voice, const Timing *timing)
{
    const SourceKind *source = voice->layer->source;
    if (source && !voice->block)
        open_source(voice, timing);
    if (source ? !voice->block || (source->is_ready && !source->is_ready(voice))
               : !pad_source_start(&voice->source, voice->layer->tables, &voice->random))
        return;
    voice->has_started = true;
    voice->start_frame = voice->span_end_frame = voice->heard_frame = timing->frame;
    voice->is_unaimed = true;
    voice_end_when_due(voice, timing);
}

/* What is left of a span that an event has cut into. */
static int frames_to_span_end(const Voice *voice, const Timing *timing)
{
    return voice->has_started ? (int)(voice->span_end_frame - timing->frame) : 0;
}

static void aim_again(Voice *voice, const Timing *timing)
{
    int frames = frames_to_span_end(voice, timing);
    voice_wake(voice);
    if (frames > 0)
        voice_aim(voice, frames, timing);
}

bool voice_can_slur(const Voice *voice, const Timing *timing)
{
    return voice->note.frame == event_frame(timing) ||
           (voice->has_started && voice->heard_frame < timing->frame);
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
    voice->heard_frame = timing->frame;
    aim_again(voice, timing);
}

static void begin_release(Voice *voice, const Timing *timing)
{
    voice->owes_release = false;
    voice->is_released = true;
    voice->release_frame = timing->frame;
    const Plan *plan = voice_plan(voice, timing);
    float late_frames = (float)frames_to_span_end(voice, timing);
    for (int target = 0; target < MODULATION_TARGETS; target++)
        envelope_release(&voice->envelopes[target], &plan->shapes[target], late_frames * timing->frame_s,
                         late_frames > 0 ? late_frames / (float)voice->span_frames : 0);
    aim_again(voice, timing);
}

static void begin_fade(Voice *voice, const Timing *timing)
{
    voice->owes_fade = false;
    voice->is_fading = true;
    if (voice->start_frame == timing->frame) /* Nothing of it has been heard. */
        voice->fade = 0;
    voice->fade = max_of(0, voice->fade - (float)frames_to_span_end(voice, timing) * timing->frame_s /
                                              voice->fade_out_s);
    aim_again(voice, timing);
}

void voice_end_when_due(Voice *voice, const Timing *timing)
{
    uint64_t heard_frames = timing->frame - voice->heard_frame;
    if (voice->has_started && voice->owes_release && heard_frames >= voice->release_after)
        begin_release(voice, timing);
    if (voice->has_started && voice->owes_fade && heard_frames >= voice->fade_after)
        begin_fade(voice, timing);
}

/* For how long the note was meant to sound before the event being acted on. */
static uint32_t length_owed(const Voice *voice, const Timing *timing)
{
    float frames = (float)(int64_t)(event_frame(timing) - voice->note.frame);
    return (uint32_t)clamp(frames, 0, LONGEST_OWED_S * timing->rate_hz);
}

void voice_release(Voice *voice, const Timing *timing)
{
    if (!voice->note.is_lifted)
        voice->note.expression.release_velocity = USUAL_RELEASE_VELOCITY * PER_MIDI_MAX;
    voice->state = VOICE_RELEASING;
    voice->owes_release = true;
    voice->release_after = length_owed(voice, timing);
    voice_end_when_due(voice, timing);
}

void voice_fade_out(Voice *voice, float fade_s, const Timing *timing)
{
    if (voice->state == VOICE_FADING && voice->fade_out_s <= fade_s)
        return;
    if (voice->state != VOICE_FADING)
        voice->fade_after = length_owed(voice, timing);
    voice->state = VOICE_FADING;
    voice->fade_out_s = fade_s;
    voice->owes_fade = true;
    voice_end_when_due(voice, timing);
}

void voice_cut(Voice *voice, const Timing *timing)
{
    voice_fade_out(voice, QUICK_FADE_S, timing);
    if (voice->owes_fade)
        begin_fade(voice, timing);
}

bool voice_is_over(const Voice *voice, const Timing *timing)
{
    if (voice->has_started)
        return voice_is_fading_out(voice) && (voice->fade == 0 || voice->envelopes[ON_AMP].value == 0);
    float waited_s = (float)(timing->frame - voice->start_frame) * timing->frame_s;
    return voice->is_fading || (voice->state < VOICE_PEDAL_HELD && waited_s > LONGEST_WAIT_S);
}
