#include "engine/voice/ramps.h"

#include "base/memory.h"

#define FADE_IN_S 0.0005F /* for a free envelope that starts above zero */
enum { FIRST_CACHE_LINES = 6 };
#define SLOWEST_SPEED (1.0F / (1 << ZONE_OCTAVES))
#define ALWAYS_INLINE static inline __attribute__((always_inline))

static float age_s(const Voice *voice, const Timing *timing)
{
    return (float)(int64_t)(voice->span_end_frame - voice->start_frame) * timing->frame_s;
}

static float velocity_through(const Voice *voice, float curve)
{
    return curve == 1 ? voice->note.velocity : fast_exp2(voice->velocity_octaves * curve);
}

/* `depth` is the plan's, less what the LFO's fades take. */
static float lowest_gain(const Plan *plan, float depth)
{
    float whole = plan->lfo_depths[ON_AMP];
    return plan->params[P_AMP_LFO_CURVE] == TREMOLO_LINEAR ? fast_exp2(-2 * depth)
                                                           : lerp(1, -fast_exp2(-2 * whole), depth / whole);
}

/* What an LFO that is not plain adds, in octaves; or for a tremolo that is traced in gain, that gain. */
static float general_swing(const Voice *voice, const Plan *plan, int target, float depth,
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

float voice_filter_lfo(const Voice *voice, const Plan *plan, const Timing *timing)
{
    if (plan->general_lfos >> ON_FILTER & 1)
        return general_swing(voice, plan, ON_FILTER, 1, timing);
    return quad_sine((IntQuad){(int32_t)voice->lfos[ON_FILTER].phase})[0];
}

/* The gain, the cutoff over its setting, and the frequency over A4's, at the end of the span. */
ALWAYS_INLINE Quad modulate(Voice *voice, const Plan *plan, Quad swing, const Timing *timing)
{
    const float *params = plan->params;
    float tremolo = 1;
    if (plan->general_lfos) {
        float swings[MODULATION_TARGETS] = {swing[ON_AMP], swing[ON_FILTER], swing[ON_PITCH]};
        for (int target = 0; target < MODULATION_TARGETS; target++)
            if (plan->general_lfos >> target & 1)
                swings[target] = general_swing(voice, plan, target, plan->lfo_depths[target], timing);
        tremolo = plan->is_tremolo_in_gain ? swings[ON_AMP] : 1;
        swing = (Quad){plan->is_tremolo_in_gain ? 0 : swings[ON_AMP], swings[ON_FILTER], swings[ON_PITCH]};
    }
    voice->key_pitch = note_pitch_at(&voice->note, voice->span_end_frame);
    Quad own = {0, params[P_FILTER_VELOCITY] * (velocity_through(voice, params[P_FILTER_VELOCITY_CURVE]) - 1),
                voice->expression.bend_cents * plan->bend_share * (1 / CENTS_PER_OCTAVE) +
                    voice->parent_pitch};
    Quad levels = {0, voice->envelopes[ON_FILTER].value, voice->envelopes[ON_PITCH].value};
    Quad octaves = plan->base + plan->per_key * voice->key_pitch + own + plan->per_envelope * levels + swing;
    if (!(fabsf(octaves[ON_PITCH]) <= ZONE_OCTAVES))
        octaves[ON_PITCH] = clamp(octaves[ON_PITCH], -ZONE_OCTAVES, ZONE_OCTAVES);
    voice->sounding_pitch = octaves[ON_PITCH];

    Quad factors = quad_exp2(octaves);
    if (params[P_PITCH_OFFSET] != 0) {
        factors[ON_PITCH] = max_of(factors[ON_PITCH] + params[P_PITCH_OFFSET] / REFERENCE_HZ, SLOWEST_SPEED);
        voice->sounding_pitch = log2f(factors[ON_PITCH]);
    }
    return factors * (Quad){tremolo, 1, 1};
}

void voice_find_pitch(Voice *voice, const Timing *timing)
{
    const Plan *plan = voice_plan(voice, timing);
    modulate(voice, plan, plain_swing(voice, plan), timing);
}

static void aim_any_filter(Voice *voice, const Plan *plan, float cutoff_hz, const SourceAim *aim,
                           float frame_s)
{
    const Layer *layer = voice->layer;
    filter_aim(&voice->filter, &layer->filter_blend,
               &(FilterAim){plan->params + P_FILTER_TYPE, layer->lists + P_FILTER_TYPE, cutoff_hz, plan->q,
                            frame_s, aim->step_s, aim->per_frame});
}

static float punch_gain(const Voice *voice, const float *params, const Timing *timing)
{
    float left = 1 - age_s(voice, timing) / voice->punch_s;
    float boost =
        (db_to_gain(params[P_PUNCH_LEVEL]) - 1) * velocity_through(voice, params[P_PUNCH_VELOCITY_CURVE]);
    return 1 + boost * max_of(0, left);
}

ALWAYS_INLINE void aim_amplifier(Voice *voice, const Plan *plan, float gain, float per_frame,
                                 const Timing *timing)
{
    const float *params = plan->params;
    gain *= voice->envelopes[ON_AMP].value * smoothstep(voice->fade) *
            min_of(plan->gain, voice->gain_ceiling) *
            lerp(1, velocity_through(voice, params[P_AMP_VELOCITY_CURVE]), params[P_AMP_VELOCITY]);
    if (voice->punch_s > 0)
        gain *= punch_gain(voice, params, timing);
    float sides[2] = {plan->sides[0], plan->sides[1]};
    if (params[P_AMP_RANDOM_PAN] > 0)
        pan_gains(plan->pan + params[P_AMP_RANDOM_PAN] * voice->random_pan, sides);
    StereoGain *amplifier = &voice->amplifier;
    for (int side = 0; side < 2; side++) {
        if (per_frame == 0 && plan->envelope_step_s > 0)
            amplifier->gain[side] = gain * sides[side];
        amplifier->delta[side] = (gain * sides[side] - amplifier->gain[side]) * per_frame;
    }
    voice->ends_silent = gain == 0;
}

static void aim_morph(Voice *voice, SourceAim *aim, const Timing *timing)
{
    const Layer *layer = voice->layer;
    RouteInputs inputs = voice_inputs(voice);
    float change = 0;
    for (int i = 0; i < layer->morph_wires.count; i++)
        change += routes_change(&inputs, layer->morph_wires.at[i].route);
    aim->morph = moved_by_share(clamp(layer->controls.value[P_PAD_MORPH] + change, 0, 1),
                                offset_of(timing->offsets, P_OFFSET_MORPH), 0, 1);
    pad_source_aim_morph(&voice->source, aim, timing->frame_s);
}

/* `step_s` is how far the voice's time has moved since the last aim. */
ALWAYS_INLINE void aim(Voice *voice, const Plan *plan, Quad factors, float per_frame, float step_s,
                       const Timing *timing)
{
    SourceAim source = {factors[ON_PITCH], plan->params[P_AMP_WIDTH], 0, step_s, per_frame, 1};
    if (voice->fade_in_s > 0)
        source.level = min_of(1, age_s(voice, timing) / voice->fade_in_s);
    if (pad_source_morphs(&voice->source))
        aim_morph(voice, &source, timing);
    if (voice->source.playing.table)
        pad_source_aim(&voice->source, &source);
    float cutoff_hz = min_of(plan->params[P_FILTER_CUTOFF] * factors[ON_FILTER], plan->ceiling_hz);
    if (plan->params[P_FILTER_LAG] > 0)
        cutoff_hz = motion_lag(&voice->cutoff, cutoff_hz, plan->params[P_FILTER_LAG_FROM],
                               step_s / plan->params[P_FILTER_LAG]);
    else
        voice->cutoff.aim_hz = 0;
    if (plan->filter_stages > 0 && plan->params[P_FILTER_SURGE] == SWITCH_ON)
        motion_aim_surging(&voice->cutoff, &voice->filter, plan->filter_stages, plan->response,
                           cutoff_hz * timing->frame_s, per_frame);
    else if (plan->filter_stages > 0)
        filter_aim_stages(&voice->filter, plan->filter_stages, &plan->response, cutoff_hz * timing->frame_s,
                          per_frame);
    else if (filter_blend_is_on(&voice->layer->filter_blend))
        aim_any_filter(voice, plan, cutoff_hz, &source, timing->frame_s);
    else
        filter_stop(&voice->filter);
    aim_amplifier(voice, plan, factors[ON_AMP], per_frame, timing);
}

void voice_aim(Voice *voice, int frames, const Timing *timing)
{
    const Plan *plan = voice_plan(voice, timing);
    aim(voice, plan, modulate(voice, plan, plain_swing(voice, plan), timing), 1 / (float)frames, 0, timing);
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

float voice_span_s(const Voice *voice, const Plan *plan)
{
    float span_s = INFINITY;
    for (int target = 0; target < MODULATION_TARGETS; target++)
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

ALWAYS_INLINE void advance(Voice *voice, const Plan *plan, uint64_t frame, int frames, const Timing *timing)
{
    float step_s = (float)frames * timing->frame_s;
    voice->span_frames = frames;
    voice->span_end_frame = frame + frames;
    if (voice_is_fading_out(voice))
        voice->fade = max_of(0, voice->fade - step_s / voice->fade_out_s);
    else if (voice->fade < 1)
        voice->fade = min_of(1, voice->fade + step_s * (1 / FADE_IN_S));

    for (int target = 0; target < MODULATION_TARGETS; target++) {
        Envelope *envelope = &voice->envelopes[target];
        if (envelope->state == ENVELOPE_WAITING && envelope->point == plan->resting_points[target]) {
            envelope->previous = envelope->value;
            envelope->value = plan->resting_levels[target];
        } else {
            envelope_advance(envelope, &plan->shapes[target], step_s);
        }
    }
    for (int target = 0; target < MODULATION_TARGETS; target++)
        voice->lfos[target].phase += frames == TICK_FRAMES
                                         ? plan->tick_turns[target]
                                         : lfo_phase_step(plan->plain_lfo_hz[target] * step_s);
    for (int target = 0; plan->general_lfos && target < MODULATION_TARGETS; target++)
        if (plan->general_lfos >> target & 1)
            advance_general_lfo(voice, plan->params + lfo_params[target], target, step_s, timing);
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

Quad voice_follow(Voice *voice, const Voice *parent, const Timing *timing)
{
    if (voice->note.serial != parent->note.serial || voice->note.pitch != parent->note.pitch)
        voice->note = parent->note;
    voice->note.expression = parent->note.expression;
    voice->expression = parent->expression;
    voice->modulated = parent->modulated;
    voice->parent_pitch = parent->sounding_pitch;
    const Plan *plan = voice_plan(voice, timing);
    if (parent->is_released && !voice->is_released) {
        voice->is_released = true;
        voice->release_frame = parent->release_frame;
        for (int target = 0; target < MODULATION_TARGETS; target++)
            envelope_release(&voice->envelopes[target], &plan->shapes[target], 0, 0);
    }
    float frames = (float)parent->span_frames;
    advance(voice, plan, parent->span_end_frame - parent->span_frames, parent->span_frames, timing);
    Quad factors = modulate(voice, plan, plain_swing(voice, plan), timing);
    aim(voice, plan, factors, 1 / frames, frames * timing->frame_s, timing);
    return factors;
}

static void aim_new(Voice *const *voices, int count, const Plan *plan, const Timing *timing)
{
    Voice *unaimed[VOICES_STEPPED_TOGETHER];
    Quad values[VOICES_STEPPED_TOGETHER];
    int found = 0;
    for (int i = 0; i < count; i++)
        if (voices[i]->is_unaimed)
            unaimed[found++] = voices[i];
    /* The kernel looks ahead only once it is under way. */
    for (int line = 0; line < FIRST_CACHE_LINES; line++)
        for (int i = 0; i < found && !unaimed[0]->block; i++)
            __builtin_prefetch((const char *)unaimed[i]->source.playing.head.frames +
                               line * CACHE_LINE_BYTES);
    for (int i = 0; i < found; i++)
        values[i] = modulate(unaimed[i], plan, plain_swing(unaimed[i], plan), timing);
    for (int i = 0; i < found; i++) {
        aim(unaimed[i], plan, values[i], 0, 0, timing);
        unaimed[i]->is_unaimed = false;
    }
}

/* One voice's work is a long chain in which each result waits for the last. Taking the voices through it a
 * link at a time lets the processor overlap them. */
static void step_alike(Voice *const *voices, int count, const Plan *plan, uint64_t frame,
                       const Timing *timing)
{
    Quad values[VOICES_STEPPED_TOGETHER];
    aim_new(voices, count, plan, timing);
    for (int i = 0; i < count; i++) {
        int frames = frames_left_in_tick(frame);
        if (voices[i]->envelopes[ON_AMP].state == ENVELOPE_MOVING || voices[i]->punch_s > 0 ||
            voices[i]->fade_in_s > 0 || plan->envelope_step_s > 0)
            frames = frames_to_corner(voices[i], plan, frames, timing);
        advance(voices[i], plan, frame, frames, timing);
    }
    for (int i = 0; i < count; i++)
        values[i] = plain_swing(voices[i], plan);
    for (int i = 0; i < count; i++)
        values[i] = modulate(voices[i], plan, values[i], timing);
    for (int i = 0; i < count; i++) {
        float frames = (float)voices[i]->span_frames;
        aim(voices[i], plan, values[i], 1 / frames, frames * timing->frame_s, timing);
    }
    for (int i = 0; i < count && voices[0]->block; i++)
        render_source(voices[i], plan, values[i][ON_PITCH], timing);
}

void voice_step_modulators(Voice *voice, uint64_t frame, const Timing *timing)
{
    RouteInputs inputs = voice_inputs(voice);
    float released_s = voice->is_released ? (float)(frame - voice->release_frame) * timing->frame_s : -1;
    modulators_step(&voice->modulators, &voice->modulated, &inputs, frame - voice->start_frame, released_s,
                    timing);
}

void voices_step(Voice *const *voices, int count, uint64_t frame, const Timing *timing)
{
    bool has_modulators = count > 0 && voices[0]->layer->instrument->matrix.per_note;
    for (int i = 0; i < count && frame % TICK_FRAMES == 0; i++) {
        Expression *smoothed = &voices[i]->expression;
        const Expression *latest = &voices[i]->note.expression;
        if (expression_differs(smoothed, latest))
            follow_expression(smoothed, latest, timing->glide_share);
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
