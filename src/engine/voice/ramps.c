#include "engine/voice/ramps.h"

#include "base/memory.h"
#include "engine/voice/aims.h"

#define FADE_IN_S 0.0005F        /* for a free envelope that starts above zero */
enum { FIRST_CACHE_LINES = 24 }; /* of a table: as far as the kernel looks ahead */

float voice_filter_lfo(const Voice *voice, const Plan *plan, const Timing *timing)
{
    if (plan->general_lfos >> ON_FILTER & 1)
        return general_swing(voice, plan, ON_FILTER, 1, timing);
    return quad_sine((IntQuad){(int32_t)voice->lfos[ON_FILTER].phase})[0];
}

void voice_find_pitch(Voice *voice, const Timing *timing)
{
    const Plan *plan = voice_plan(voice, timing);
    find_octaves(voice, plan);
    find_factors(voice, plan, timing);
}

static void aim_anew(Voice *voice, const Plan *plan, float per_frame, const Timing *timing)
{
    find_octaves(voice, plan);
    find_gains(voice, plan, timing);
    aim_all(voice, plan, find_factors(voice, plan, timing), (Stride){per_frame, 0}, timing);
}

void voice_aim(Voice *voice, int frames, const Timing *timing)
{
    aim_anew(voice, voice_plan(voice, timing), 1 / (float)frames, timing);
}

static void follow_expression(Expression *smoothed, const Expression *latest, float share)
{
    const float arrival = 1e-5F; /* so that a note that is left alone can share a plan again */
    smoothed->pressure =
        approach(lerp(smoothed->pressure, latest->pressure, share), latest->pressure, arrival);
    smoothed->bend_cents =
        approach(lerp(smoothed->bend_cents, latest->bend_cents, share), latest->bend_cents, arrival);
    smoothed->timbre = approach(lerp(smoothed->timbre, latest->timbre, share), latest->timbre, arrival);
    smoothed->release_velocity = approach(lerp(smoothed->release_velocity, latest->release_velocity, share),
                                          latest->release_velocity, arrival);
}

ALWAYS_INLINE bool is_resting(const Voice *voice, const Plan *plan)
{
    return voice->rest.plan_serial == plan->serial;
}

float voice_span_s(Voice *voice, const Plan *plan)
{
    float span_s = INFINITY;
    for (int target = 0; target < MODULATION_TARGETS && !is_resting(voice, plan); target++)
        span_s = min_of(span_s, envelope_span_s(&voice->envelopes[target], &plan->shapes[target]));
    if (voice->block && voice->block->longest_span_s > 0)
        span_s = min_of(span_s, voice->block->longest_span_s);
    if (voice->fade > 0 && voice_is_fading_out(voice))
        return min_of(span_s, voice->fade * voice->fade_out_s);
    return span_s;
}

static bool expression_differs(const Expression *a, const Expression *b)
{
    uint64_t bits[2][2];
    _Static_assert(sizeof bits[0] == sizeof *a, "an expression is four floats");
    memcpy(bits[0], a, sizeof *a);
    memcpy(bits[1], b, sizeof *b);
    return ((bits[0][0] ^ bits[1][0]) | (bits[0][1] ^ bits[1][1])) != 0;
}

static int frames_to_corner(Voice *voice, const Plan *plan, int frames, const Timing *timing)
{
    float to_corner_s = plan->envelope_step_s > 0
                            ? voice_span_s(voice, plan)
                            : envelope_time_left_s(&voice->envelopes[ON_AMP], &plan->shapes[ON_AMP]);
    if (voice->fade_in_s > 0 && !voice->block) {
        float fade_left_s = voice->fade_in_s - age_s(voice, timing);
        voice->fade_in_s = fade_left_s > 0 ? voice->fade_in_s : 0;
        to_corner_s = fade_left_s > 0 ? min_of(to_corner_s, fade_left_s) : to_corner_s;
    }
    if (voice->punch_s > 0) {
        float punch_left_s = voice->punch_s - age_s(voice, timing);
        voice->punch_s = punch_left_s > 0 ? voice->punch_s : 0;
        to_corner_s = punch_left_s > 0 ? min_of(to_corner_s, punch_left_s) : to_corner_s;
    }
    return (int)min_of(to_corner_s * timing->rate_hz + 1, (float)frames);
}

static void advance_general_lfo(Voice *voice, const float *lfo, int target, float step_s,
                                const Timing *timing)
{
    if (age_s(voice, timing) > lfo[LFO_DELAY] && lfo[LFO_START] != LFO_CONTINUOUS)
        lfo_advance(&voice->lfos[target], lfo, NULL, step_s, voice->key_pitch, timing->tempo_bpm,
                    &voice->random);
}

/* Whether all but the envelopes would be the same in the next span. */
static bool may_rest(const Voice *voice)
{
    return voice->fade == 1 && !voice_is_fading_out(voice) && voice->punch_s == 0 && voice->fade_in_s == 0 &&
           voice->key_pitch == voice->note.pitch && !voice->source.fading.table;
}

/* For a voice that does not rest. */
ALWAYS_INLINE void advance_envelopes(Voice *voice, const Plan *plan, float step_s, const Timing *timing)
{
    if (voice_is_fading_out(voice))
        voice->fade = max_of(0, voice->fade - step_s / voice->fade_out_s);
    else if (voice->fade < 1)
        voice->fade = min_of(1, voice->fade + step_s * (1 / FADE_IN_S));
    bool have_stopped = true;
#pragma GCC unroll 3
    for (int target = 0; target < MODULATION_TARGETS; target++) {
        Envelope *envelope = &voice->envelopes[target];
        if (envelope->state == ENVELOPE_WAITING && envelope->point == plan->resting_points[target]) {
            envelope->previous = envelope->value;
            envelope->value = plan->resting_levels[target];
            have_stopped &= envelope->previous == envelope->value;
        } else {
            have_stopped &= envelope->state == ENVELOPE_ENDED;
            envelope_advance(envelope, &plan->shapes[target], step_s);
        }
    }
    find_octaves(voice, plan);
    find_gains(voice, plan, timing);
    voice->rest.plan_serial = have_stopped && may_rest(voice) ? plan->serial : 0;
    voice->rest.stage = REST_BEGUN;
}

/* Returns whether the voice was resting already. */
ALWAYS_INLINE bool advance(Voice *voice, const Plan *plan, uint64_t frame, int frames, const Timing *timing)
{
    float step_s = (float)frames * timing->frame_s;
    voice->span_frames = frames;
    voice->span_end_frame = frame + frames;
    for (int target = 0; target < MODULATION_TARGETS && frames == TICK_FRAMES; target++)
        voice->lfos[target].phase += plan->tick_turns[target];
    for (int target = 0; target < MODULATION_TARGETS && frames < TICK_FRAMES; target++)
        voice->lfos[target].phase += lfo_phase_step(plan->plain_lfo_hz[target] * step_s);
    for (int target = 0; plan->general_lfos && target < MODULATION_TARGETS; target++)
        if (plan->general_lfos >> target & 1)
            advance_general_lfo(voice, plan->params + lfo_params[target], target, step_s, timing);
    if (is_resting(voice, plan))
        return true;
    advance_envelopes(voice, plan, step_s, timing);
    return false;
}

/* Its factors are as they were, unless its parent's pitch has moved. */
ALWAYS_INLINE bool is_still(const Voice *voice)
{
    return voice->rest.stage != REST_BEGUN;
}

/* Aims at the end of the span, and at no more than has moved. */
ALWAYS_INLINE void aim_span(Voice *voice, const Plan *plan, bool was_resting, const Timing *timing)
{
    Rest *rest = &voice->rest;
    Reader *reader = &voice->source.playing;
    if (is_still(voice)) {
        if (rest->stage == REST_SETTLING)
            stop_ramps(voice);
        rest->stage = REST_STILL;
        if (reader->table)
            reader_rebase(reader);
        return;
    }
    float frames = (float)voice->span_frames;
    Stride stride = {1 / frames, frames * timing->frame_s};
    bool is_source_steady = was_resting && !reader_morphs(reader);
    if (!is_source_steady)
        aim_source(voice, plan, voice->factors[ON_PITCH], stride, timing);
    else if (reader->table)
        reader_aim_speed(reader, voice->factors[ON_PITCH], stride.per_frame);
    aim_filter(voice, plan, voice->factors[ON_FILTER], stride, timing->frame_s);
    aim_amplifier(voice, plan, voice->factors[ON_AMP], stride.per_frame);
    if (is_source_steady && !plan->has_running_lfo && filter_has_arrived(voice))
        rest->stage = REST_SETTLING;
}

void voice_fade_in(Voice *voice, Bus *bus, const Timing *timing)
{
    float step = timing->frame_s / voice->fade_in_s;
    for (int i = 0; i < voice->span_frames; i++) {
        voice->faded_in = min_of(1, voice->faded_in + step);
        bus->left[i] *= smoothstep(voice->faded_in);
        bus->right[i] *= smoothstep(voice->faded_in);
    }
    if (voice->faded_in >= 1)
        voice->fade_in_s = 0;
}

static void render_source(Voice *voice, const Plan *plan, float speed, const Timing *timing)
{
    SourceBlock *block = voice->block;
    voice->layer->source->render(voice, &(SourceSpan){plan, timing, voice->span_frames, block->speed, speed});
    block->speed = speed;
    if (voice->fade_in_s > 0)
        voice_fade_in(voice, &block->output, timing);
    float crossed = 0.5F - 0.5F * plan->params[P_AMP_WIDTH];
    if (crossed > 0)
        bus_cross(&block->output, (Ramp){crossed, crossed}, (Span){0, voice->span_frames});
    if (crossed > 0 && block->has_direct)
        bus_cross(&block->direct, (Ramp){crossed, crossed}, (Span){0, voice->span_frames});
}

/* Takes over what an oscillator has from its parent, and returns its plan. */
static const Plan *inherit(Voice *voice, const Voice *parent, const Timing *timing)
{
    if (voice->note.serial != parent->note.serial || voice->note.pitch != parent->note.pitch) {
        voice->note = parent->note;
        voice_wake(voice);
    }
    if (expression_differs(&voice->expression, &parent->expression))
        voice_wake(voice);
    voice->note.expression = parent->note.expression;
    voice->expression = parent->expression;
    voice->modulated = parent->modulated;
    const Plan *plan = voice_plan(voice, timing);
    if (parent->is_released && !voice->is_released) {
        voice->is_released = true;
        voice->release_frame = parent->release_frame;
        for (int target = 0; target < MODULATION_TARGETS; target++)
            envelope_release(&voice->envelopes[target], &plan->shapes[target], 0, 0);
        voice_wake(voice);
    }
    return plan;
}

void voice_follow(Voice *voice, const Voice *parent, const Timing *timing)
{
    const Plan *plan = inherit(voice, parent, timing);
    bool was_resting =
        advance(voice, plan, parent->span_end_frame - parent->span_frames, parent->span_frames, timing);
    if (!is_still(voice) || voice->parent_pitch != parent->sounding_pitch) {
        voice->parent_pitch = parent->sounding_pitch;
        voice->factors = find_factors(voice, plan, timing);
    }
    aim_span(voice, plan, was_resting, timing);
}

static void aim_new(Voice *const *voices, int count, const Plan *plan, const Timing *timing)
{
    /* The kernel looks ahead only once it is under way. */
    for (int line = 0; line < FIRST_CACHE_LINES; line++)
        for (int i = 0; i < count; i++)
            if (voices[i]->is_unaimed && !voices[i]->block)
                __builtin_prefetch((const char *)voices[i]->source.playing.head.frames +
                                   line * CACHE_LINE_BYTES);
    for (int i = 0; i < count; i++) {
        if (voices[i]->is_unaimed)
            aim_anew(voices[i], plan, 0, timing);
        voices[i]->is_unaimed = false;
    }
}

/* Whether something may end the span before the tick does. */
ALWAYS_INLINE bool may_have_corner(const Voice *voice, const Plan *plan)
{
    if (is_resting(voice, plan))
        return voice->block && plan->envelope_step_s > 0;
    return voice->envelopes[ON_AMP].state == ENVELOPE_MOVING || voice->punch_s > 0 || voice->fade_in_s > 0 ||
           plan->envelope_step_s > 0;
}

/* One voice's work is a long chain in which each result waits for the last. Taking the voices through it a
 * link at a time lets the processor overlap them. */
static void step_alike(Voice *const *voices, int count, const Plan *plan, uint64_t frame,
                       const Timing *timing)
{
    bool were_resting[VOICES_STEPPED_TOGETHER];
    for (int i = 0; i < count; i++) {
        int frames = frames_left_in_tick(frame);
        if (voices[i]->is_unaimed)
            aim_new(voices + i, count - i, plan, timing);
        if (may_have_corner(voices[i], plan))
            frames = frames_to_corner(voices[i], plan, frames, timing);
        were_resting[i] = advance(voices[i], plan, frame, frames, timing);
    }
    for (int i = 0; i < count; i++)
        if (!is_still(voices[i]))
            voices[i]->factors = find_factors(voices[i], plan, timing);
    for (int i = 0; i < count; i++)
        aim_span(voices[i], plan, were_resting[i], timing);
    for (int i = 0; i < count && voices[0]->block; i++)
        render_source(voices[i], plan, voices[i]->factors[ON_PITCH], timing);
}

void voice_step_modulators(Voice *voice, uint64_t frame, const Timing *timing)
{
    RouteInputs inputs = voice_inputs(voice);
    float released_s = voice->is_released ? (float)(frame - voice->release_frame) * timing->frame_s : -1;
    modulators_step(&voice->modulators, &voice->modulated, &inputs, frame - voice->start_frame, released_s,
                    timing);
}

void PER_KERNEL(voices_step)(Voice *const *voices, int count, uint64_t frame, const Timing *timing)
{
    bool has_modulators = count > 0 && voices[0]->layer->instrument->matrix.per_note;
    for (int i = 0; i < count && frame % TICK_FRAMES == 0; i++) {
        Expression *smoothed = &voices[i]->expression;
        const Expression *latest = &voices[i]->note.expression;
        if (expression_differs(smoothed, latest)) {
            follow_expression(smoothed, latest, timing->glide_share);
            voice_wake(voices[i]);
        }
        /* A voice that is yet to be aimed sets off from their first values. */
        if (has_modulators && !voices[i]->is_unaimed)
            voice_step_modulators(voices[i], frame + TICK_FRAMES, timing);
    }
    for (int first = 0, end = 0; first < count; first = end) {
        const Plan *plan = voice_plan(voices[first], timing);
        for (end = first + 1; end < count && voice_can_share(voices[end], plan);)
            end++;
        step_alike(voices + first, end - first, plan, frame, timing);
    }
}
