#include "engine/sources/oscillator.h"

#include "engine/voice/lifecycle.h"
#include "engine/voice/ramps.h"

/* As routes leave them. The oscillator's voice must be the last that its layer has planned for. */
static const float *params_of(const Layer *layer)
{
    return layer->plan.params;
}

static EnvelopeShape modulator_shape(const Layer *layer, int first)
{
    const float *params = params_of(layer);
    bool is_amount = first == P_MODULATOR_ENV_ATTACK;
    bool is_used = is_amount || params[P_MODULATOR_PITCH_DEPTH] != 0;
    return (EnvelopeShape){.params = params + first,
                           .points = layer->lists[first + ENV_POINTS],
                           .is_db = is_amount && params[P_MODULATOR_ENV_CURVE] == AMP_CURVE_DB,
                           .may_stay = is_amount,
                           .step_s = is_used ? layer->plan.envelope_step_s : 0,
                           .is_gain = is_amount};
}

float oscillator_span_s(Oscillator *oscillator)
{
    const Layer *layer = oscillator->voice.layer;
    float span_s = voice_span_s(&oscillator->voice, &layer->plan);
    if (oscillator->modulation == MODULATE_OFF)
        return span_s;
    EnvelopeShape amount = modulator_shape(layer, P_MODULATOR_ENV_ATTACK),
                  pitch = modulator_shape(layer, P_MODULATOR_PITCH_ATTACK);
    return min_of(span_s, min_of(envelope_span_s(&oscillator->amount_envelope, &amount),
                                 envelope_span_s(&oscillator->pitch_envelope, &pitch)));
}

static float modulator_pitch(const Oscillator *oscillator)
{
    const float *params = params_of(oscillator->voice.layer);
    return (params[P_MODULATOR_FIXED] == SWITCH_ON ? 0 : oscillator->voice.sounding_pitch) +
           (params[P_MODULATOR_RATIO] == 1 ? 0 : log2f(params[P_MODULATOR_RATIO])) +
           params[P_MODULATOR_PITCH_DEPTH] * oscillator->pitch_envelope.value / CENTS_PER_OCTAVE;
}

/* The outer copies lie at the spread's ends, and the others stray from even steps, which would throb. */
static void place_copy(Oscillator *oscillator, int index, const float *params)
{
    UnisonCopy *copy = &oscillator->copies[index];
    UnisonPlaces *places = &oscillator->places[index / 4];
    Random *random = &oscillator->voice.random;
    int count = oscillator->copy_count, lane = index % 4;
    if (lane == 0)
        *places = (UnisonPlaces){0};
    float even = count > 1 ? 2 * (float)index / (float)(count - 1) - 1 : 0;
    bool is_inner = index > 0 && index < count - 1;
    places->place[lane] = even + (is_inner ? random_bipolar(random) / (float)(count - 1) : 0);
    places->wander[lane] = random_unit(random);
    places->wander_rate[lane] = fast_exp2(random_bipolar(random));

    float stereo = params[P_UNISON_STEREO];
    float side = stereo <= 1 || count == 1 ? stereo * even
                                           : (2 - stereo) * even + (stereo - 1) * (even < 0 ? -1.0F : 1.0F);
    int every = count > 1 ? (int)params[P_UNISON_INVERT] : 0;
    bool is_inverted = every == 1 ? random_unit(random) < 0.5F : every > 1 && index % every == 0;
    float gain = (is_inverted ? -1.0F : 1.0F) / sqrtf((float)count);
    copy->gains[0] = gain * min_of(1, 1 - side);
    copy->gains[1] = gain * min_of(1, 1 + side);
}

static void open_modulator(Oscillator *oscillator, const float *params)
{
    Voice *voice = &oscillator->voice;
    EnvelopeShape shape = modulator_shape(voice->layer, P_MODULATOR_ENV_ATTACK);
    envelope_start(&oscillator->amount_envelope, &shape, voice->note.pitch);
    shape = modulator_shape(voice->layer, P_MODULATOR_PITCH_ATTACK);
    envelope_start(&oscillator->pitch_envelope, &shape, voice->note.pitch);
    /* The oscillator's own pitch, before any modulation. */
    oscillator->tracked_pitch = layer_pitch(voice->layer->parent->controls.value, voice->note.pitch) +
                                layer_pitch(params, voice->note.pitch) - voice->note.pitch;
    if (oscillator->from > 0)
        return;
    uint32_t version = params[P_MODULATOR_LEVEL_RANDOM] > 0 ? (uint32_t)random_next(&voice->random) : 0;
    cycles_open(&oscillator->modulator, voice->layer->second_tables, modulator_pitch(oscillator), version);
}

void oscillator_open(Oscillator *oscillator, Layer *layer, Voice *parent, const Timing *timing)
{
    Voice *voice = &oscillator->voice;
    voice_open_within(voice, layer, parent, timing);
    const float *params = params_of(layer);
    memset(&oscillator->signal, 0, offsetof(Oscillator, copies) - offsetof(Oscillator, signal));
    oscillator->signal = (int)params[P_ADD_SIGNAL];
    oscillator->delay_s = params[P_ADD_DELAY];
    oscillator->starts_at_level = layer->plan.envelope_step_s > 0;
    oscillator->copy_count = (int)params[P_UNISON_COUNT];
    if (oscillator->signal == SIGNAL_PINK)
        oscillator->pink = noise_pink_filter(timing->frame_s);
    if (oscillator->signal != SIGNAL_WAVE)
        return;
    oscillator->modulation = (int)params[P_MODULATOR_TYPE];
    oscillator->from = oscillator->modulation == MODULATE_OFF ? 0 : (int)params[P_MODULATOR_FROM];
    Random phases = random_next(&voice->random);
    if (params[P_ADD_PHASE_GROUP] > 0)
        phases = random_mix(parent->note.serial +
                            (uint64_t)(0x1p40F * (parent->random_pan + 2 * params[P_ADD_PHASE_GROUP])));
    cycles_open(&oscillator->carrier, layer->tables, voice->sounding_pitch, (uint32_t)random_next(&phases));
    if (oscillator->modulation != MODULATE_OFF)
        open_modulator(oscillator, params);

    float start = params[P_ADD_PHASE] / 360 + params[P_ADD_PHASE_RANDOM] * random_bipolar(&phases) / 2;
    float lead = params[P_MODULATOR_PHASE] / 360 +
                 params[P_MODULATOR_PHASE_RANDOM] * random_bipolar(&voice->random) / 2;
    for (int index = 0; index < oscillator->copy_count; index++) {
        UnisonCopy *copy = &oscillator->copies[index];
        float own = start + (index > 0 ? params[P_UNISON_PHASE_RANDOM] * random_unit(&voice->random) : 0);
        *copy = (UnisonCopy){.phase = cycle_phase(own),
                             .modulator_phase = cycle_phase(own + lead),
                             .lag = (uint32_t)random_next(&voice->random)};
        place_copy(oscillator, index, params);
    }
}

/* With more than one copy, each side has noise of its own. */
__attribute__((noinline)) static void render_noise(Oscillator *oscillator, int frames, const Mixdown *to)
{
    int sides = oscillator->copy_count > 1 ? 2 : 1;
    for (int side = 0; side < sides; side++) {
        alignas(64) float samples[TICK_FRAMES];
        noise_white(&oscillator->voice.random, samples);
        if (oscillator->signal == SIGNAL_PINK)
            noise_make_pink(&oscillator->pink, oscillator->pink_states[side], samples, frames);
        for (int i = 0; i < TICK_FRAMES; i++)
            samples[i] = oscillator->signal == SIGNAL_CONSTANT ? CYCLE_PEAK : TABLE_RMS * samples[i];
        Mixdown own = {to->bus, {to->gains[0], to->gains[1]}, side == 0 ? to->mode : BLOCK_ADD};
        if (sides > 1)
            own.gains[1 - side] = 0;
        cycles_mix(samples, &own);
    }
}

/* What is the same for every copy in a span. */
typedef struct {
    alignas(64) float amounts[TICK_FRAMES];
    float level, modulator_speed;
    uint32_t steady_step; /* of which a frequency swing is a share; 0 for the copy's own */
} Modulating;

static void step_modulator(Oscillator *oscillator, const SourceSpan *span, float scale,
                           Modulating *modulating)
{
    const Voice *voice = &oscillator->voice;
    const float *params = params_of(voice->layer);
    Envelope *envelopes[] = {&oscillator->amount_envelope, &oscillator->pitch_envelope};
    for (int i = 0; i < 2; i++) {
        EnvelopeShape shape =
            modulator_shape(voice->layer, i ? P_MODULATOR_PITCH_ATTACK : P_MODULATOR_ENV_ATTACK);
        if (voice->is_released && !envelopes[i]->is_released)
            envelope_release(envelopes[i], &shape, 0, 0);
        envelope_advance(envelopes[i], &shape, (float)span->frames * span->timing->frame_s);
    }
    bool is_mix = oscillator->modulation <= MODULATE_RING;
    float tracked = params[P_MODULATOR_KEY_TRACK] * oscillator->tracked_pitch;
    float amount = scale * oscillator->amount_envelope.value *
                   fast_exp2((is_mix ? min_of(tracked, 0) : tracked) +
                             params[P_MODULATOR_VELOCITY_CURVE] * voice->velocity_octaves);
    amount = is_mix ? min_of(1, amount * params[P_MODULATOR_MIX]) : amount * params[P_MODULATOR_INDEX];
    float from = oscillator->has_begun ? oscillator->amount : amount,
          step = (amount - from) / (float)span->frames;
    for (int i = 0; i < TICK_FRAMES; i++)
        modulating->amounts[i] = from + step * (float)(i + 1);
    oscillator->amount = amount;
    modulating->level = db_to_gain(params[P_MODULATOR_LEVEL]) / (oscillator->from == 0 ? CYCLE_PEAK : 1);
    modulating->steady_step = params[P_MODULATOR_STEADY] == SWITCH_ON
                                  ? cycle_step(fast_exp2(oscillator->tracked_pitch), span->timing->frame_s)
                                  : 0;
    modulating->modulator_speed = 0;
    if (oscillator->from == 0) {
        float pitch = modulator_pitch(oscillator);
        modulating->modulator_speed = fast_exp2(pitch);
        cycles_follow(&oscillator->modulator, pitch, span, voice->layer->source_memory);
    }
}

/* Moves each phase by `scale` cycles for each unit of the modulator and its amount. */
static void displace(uint32_t *restrict phases, const float *restrict modulator,
                     const float *restrict amounts, float scale)
{
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
        *(Phases *)(phases + i) += cycle_phases(wide_load(modulator + i) * wide_load(amounts + i) * scale);
}

static void blend(float *restrict samples, const float *restrict modulator,
                  const Modulating *restrict modulating, bool is_ring)
{
    float ring = is_ring ? modulating->level : 0, morph = is_ring ? 0 : modulating->level * CYCLE_PEAK;
    for (int i = 0; i < TICK_FRAMES; i++)
        samples[i] = lerp(samples[i], modulator[i] * (ring * samples[i] + morph), modulating->amounts[i]);
}

/* The phases move by the running sum of the swings. */
static void modulate_frequency(UnisonCopy *copy, uint32_t *phases, const float *modulator,
                               const Modulating *modulating, int frames)
{
    uint32_t step = modulating->steady_step > 0 ? modulating->steady_step : copy->step;
    uint32_t unmoved = phases[frames - 1];
    float scale = modulating->level * (float)step * 0x1p-32F;
    Phases before = {0};
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        const Phases zero = {0};
        Phases sums = cycle_phases(wide_load(modulator + i) * wide_load(modulating->amounts + i) * scale);
        sums += WIDE_SHUFFLE(zero, sums, 3, WIDE_LANES, WIDE_LANES + 1, WIDE_LANES + 2);
        sums += WIDE_SHUFFLE(zero, sums, 2, 3, WIDE_LANES, WIDE_LANES + 1);
#if WIDE_LANES == 8
        sums += SHUFFLE(IntWide, zero, sums, 0, 0, 0, 0, 11, 11, 11, 11);
#endif
        *(Phases *)(phases + i) += before + sums;
        before += sums[WIDE_LANES - 1];
    }
    copy->phase += phases[frames - 1] - unmoved;
}

static void read_modulated(Oscillator *oscillator, UnisonCopy *copy, uint32_t *phases, const float *modulator,
                           const Modulating *modulating, float *samples, int frames)
{
    float per_radian = modulating->level / (2 * PI_F);
    if (oscillator->modulation == MODULATE_FREQUENCY)
        modulate_frequency(copy, phases, modulator, modulating, frames);
    else if (oscillator->modulation >= MODULATE_PHASE)
        displace(phases, modulator, modulating->amounts, per_radian);
    cycles_read(&oscillator->carrier, phases, samples, frames);
    if (oscillator->modulation <= MODULATE_RING)
        blend(samples, modulator, modulating, oscillator->modulation == MODULATE_RING);
    if (oscillator->modulation != MODULATE_PULSE)
        return;
    float width = params_of(oscillator->voice.layer)[P_MODULATOR_WIDTH];
    uint32_t lag = width != 0 ? cycle_phase(fabsf(width)) : copy->lag;
    alignas(64) float second[TICK_FRAMES];
    displace(phases, modulator, modulating->amounts, -2 * per_radian);
    for (int i = 0; i < TICK_FRAMES; i++)
        phases[i] -= lag;
    cycles_read(&oscillator->carrier, phases, second, frames);
    for (int i = 0; i < TICK_FRAMES; i++)
        samples[i] = (samples[i] - copysignf(1, width) * second[i]) * (float)M_SQRT1_2;
}

/* Moves four copies on, and gives the frequency of each over the oscillator's. `reach` is in octaves. */
static Quad wander(UnisonPlaces *places, float reach, float cycles, float vibrato)
{
    Quad phase = places->wander + cycles * places->wander_rate;
    phase -= __builtin_convertvector(__builtin_convertvector(phase, IntQuad), Quad);
    places->wander = phase;
    Quad folded = 0.25F * (quad_abs(quad_abs(4 * phase - 1) - 2) - 1);
    return quad_exp2(reach * (places->place + (SINE_QUARTER(folded) - places->place) * vibrato));
}

/* Aims a step at a speed, and returns the step from which it sets off. */
static uint32_t aim_step(uint32_t *step, float speed, bool has_begun, const SourceSpan *span)
{
    uint32_t before = *step;
    *step = cycle_step(speed, span->timing->frame_s);
    return has_begun ? before : *step;
}

/* `tap` is NULL for an oscillator with a modulator of its own. */
static void play_modulated(Oscillator *oscillator, UnisonCopy *copy, uint32_t from_step, float ratio,
                           const Modulating *modulating, const float *tap, const SourceSpan *span,
                           const Mixdown *to)
{
    alignas(64) uint32_t phases[TICK_FRAMES];
    alignas(64) float samples[TICK_FRAMES], own[TICK_FRAMES];
    if (!tap) {
        uint32_t from =
            aim_step(&copy->modulator_step, modulating->modulator_speed * ratio, oscillator->has_begun, span);
        cycles_run_phase(&copy->modulator_phase, from, copy->modulator_step, span->frames, phases);
        cycles_read(&oscillator->modulator, phases, own, span->frames);
    }
    cycles_run_phase(&copy->phase, from_step, copy->step, span->frames, phases);
    read_modulated(oscillator, copy, phases, tap ? tap : own, modulating, samples, span->frames);
    cycles_mix(samples, to);
}

/* `modulating` is NULL for an oscillator with no modulator. */
static inline __attribute__((always_inline)) void play_copies(Oscillator *oscillator, const SourceSpan *span,
                                                              float detune, const Modulating *modulating,
                                                              const float *tap, const Mixdown *to)
{
    const Layer *layer = oscillator->voice.layer;
    const float *params = params_of(layer);
    float reach =
        oscillator->copy_count > 1 ? min_of(detune * params[P_UNISON_SPREAD] / (2 * CENTS_PER_OCTAVE), 2) : 0;
    float wander_step = params[P_UNISON_RATE] * (float)span->frames * span->timing->frame_s;
    cycles_follow(&oscillator->carrier, oscillator->voice.sounding_pitch + reach, span, layer->source_memory);
    Quad ratios = {1, 1, 1, 1};
    for (int index = 0; index < oscillator->copy_count; index++) {
        UnisonCopy *copy = &oscillator->copies[index];
        if (reach > 0 && index % 4 == 0)
            ratios = wander(&oscillator->places[index / 4], reach, wander_step, params[P_UNISON_VIBRATO]);
        float ratio = ratios[index % 4];
        uint32_t from_step = aim_step(&copy->step, span->speed * ratio, oscillator->has_begun, span);
        Mixdown own = {to->bus,
                       {to->gains[0] * copy->gains[0], to->gains[1] * copy->gains[1]},
                       index == 0 ? to->mode : BLOCK_ADD};
        if (modulating)
            play_modulated(oscillator, copy, from_step, ratio, modulating, tap, span, &own);
        else
            cycles_play(&oscillator->carrier, &copy->phase, from_step, copy->step, span->frames, &own);
    }
}

__attribute__((noinline)) static void render_modulated(Oscillator *oscillator, const SourceSpan *span,
                                                       OscillatorScales scales, const float *tap,
                                                       const Mixdown *to)
{
    Modulating modulating;
    step_modulator(oscillator, span, scales.modulation, &modulating);
    play_copies(oscillator, span, scales.detune, &modulating, oscillator->from > 0 ? tap : NULL, to);
}

void oscillator_render(Oscillator *oscillator, const SourceSpan *span, OscillatorScales scales,
                       const float *tap, const Mixdown *to)
{
    if (oscillator->signal != SIGNAL_WAVE)
        render_noise(oscillator, span->frames, to);
    else if (oscillator->modulation != MODULATE_OFF)
        render_modulated(oscillator, span, scales, tap, to);
    else
        play_copies(oscillator, span, scales.detune, NULL, NULL, to);
}
