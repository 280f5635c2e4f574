/* The additive source: up to eight oscillators, each through its own filter and amplifier. */
#include "engine/mix/part.h"
#include "engine/sources/oscillator.h"
#include "engine/voice/ramps.h"
#include "filters/bus_filter.h"

#define SILENT_DB (-90.0F)

typedef struct {
    Oscillator *oscillators[MAX_OSCILLATORS]; /* NULL for one that is off or over */
    unsigned open;                            /* a bit for each that is not */
    unsigned tapped;                          /* a bit for each that modulates a later one */
} Add;

_Static_assert(sizeof(FormantBank) <= SOURCE_BLOCK_BYTES, "a formant filter fits a block");

static Add *state_of(const Voice *voice)
{
    return (Add *)voice->block->state;
}

static void open_voice(Voice *voice, const Plan *plan, const Timing *timing)
{
    Add *add = state_of(voice);
    voice->fade_in_s = 0; /* Each oscillator has its own, before its filter. */
    voice->block->longest_span_s = plan->envelope_step_s / 2;
    for (int i = 0; i < MAX_OSCILLATORS; i++) {
        Layer *layer = voice->layer->oscillators[i];
        Oscillator *oscillator = layer && layer->controls.value[P_ADD_SIGNAL] != SIGNAL_OFF
                                     ? source_block_take(layer->source_memory)
                                     : NULL;
        if (!oscillator)
            continue;
        oscillator_open(oscillator, layer, voice, timing);
        add->oscillators[i] = oscillator;
        add->open |= 1U << i;
        add->tapped |= oscillator->from > 0 && oscillator->from <= i ? 1U << (oscillator->from - 1) : 0;
    }
}

static void close_oscillator(Oscillator **place)
{
    Oscillator *oscillator = *place;
    if (!oscillator)
        return;
    SourceMemory *source_memory = oscillator->voice.layer->source_memory;
    cycles_close(&oscillator->carrier);
    cycles_close(&oscillator->modulator);
    source_block_give_back(source_memory, oscillator->voice.filter.formants);
    source_block_give_back(source_memory, oscillator);
    *place = NULL;
}

static void close_voice(Voice *voice)
{
    for (int i = 0; i < MAX_OSCILLATORS; i++)
        close_oscillator(&state_of(voice)->oscillators[i]);
}

static bool is_ready(Voice *voice)
{
    bool is_all = true;
    for (int i = 0; i < MAX_OSCILLATORS; i++) {
        Oscillator *oscillator = state_of(voice)->oscillators[i];
        is_all &= !oscillator ||
                  (cycles_are_ready(&oscillator->carrier) && cycles_are_ready(&oscillator->modulator));
    }
    return is_all;
}

/* Passes on a signal whose gain moves in a straight line across the span. */
static inline __attribute__((always_inline)) void put_ramped(float *restrict to, const float *restrict from,
                                                             Ramp gain, int frames, BlockMode mode)
{
    float step = (gain.end - gain.start) * (1 / (float)frames);
#pragma GCC unroll 16
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
        wide_put(to + i, wide_load(from + i) * (gain.start + step * wide_load(frame_counts + i)), mode);
}

/* One of a voice's two buses: through the layer's filter, or past it. */
typedef struct {
    Bus *bus;
    BlockMode mode; /* for the next oscillator */
} Way;

static void put_sides(Way *way, Bus *from, const Ramp gains[2], Ramp share, int frames)
{
    for (int side = 0; side < 2; side++) {
        Ramp gain = {gains[side].start * share.start, gains[side].end * share.end};
        if (way->mode == BLOCK_ADD)
            put_ramped(bus_side(way->bus, side), bus_side(from, side), gain, frames, BLOCK_ADD);
        else
            put_ramped(bus_side(way->bus, side), bus_side(from, side), gain, frames, BLOCK_REPLACE);
    }
    way->mode = BLOCK_ADD;
}

/* An oscillator's gain on each side, and the share of it that skips the layer's filter. */
typedef struct {
    Ramp gains[2], bypass;
} Levels;

static Levels step_levels(Oscillator *oscillator, int frames)
{
    const float *params = oscillator->voice.layer->plan.params;
    StereoGain *amplifier = &oscillator->voice.amplifier;
    float sign = params[P_AMP_VOLUME] > SILENT_DB ? 1 - 2 * params[P_ADD_INVERT] : 0,
          bypass = params[P_ADD_BYPASS];
    Levels levels = {.bypass = {oscillator->has_begun ? oscillator->bypass : bypass, bypass}};
    oscillator->bypass = bypass;
    for (int side = 0; side < 2; side++) {
        amplifier->gain[side] += amplifier->delta[side] * (float)frames;
        float end = amplifier->gain[side] * sign;
        levels.gains[side] = (Ramp){oscillator->starts_at_level ? end : oscillator->gains[side], end};
        oscillator->gains[side] = end;
    }
    return levels;
}

static void fill_tap(Oscillator *oscillator, Bus *bus, float *tap, int frames)
{
    const Voice *voice = &oscillator->voice;
    float gain = 0.5F / CYCLE_PEAK * voice->factors[ON_AMP] * voice->envelopes[ON_AMP].value *
                 smoothstep(voice->fade) / db_to_gain(voice->layer->plan.params[P_AMP_VOLUME]);
    Ramp ramp = {oscillator->starts_at_level ? gain : oscillator->tap_gain, gain};
    put_ramped(tap, bus->left, ramp, frames, BLOCK_REPLACE);
    put_ramped(tap, bus->right, ramp, frames, BLOCK_ADD);
    oscillator->tap_gain = gain;
}

/* Whether it can go straight to the voice's output, at a steady gain. */
static bool is_plain(const Voice *voice, const Levels *levels)
{
    return levels->gains[0].start == levels->gains[0].end && levels->gains[1].start == levels->gains[1].end &&
           levels->bypass.start + levels->bypass.end == 0 && voice->fade_in_s == 0 &&
           voice->filter.stage_count == 0 && !voice->filter.has_formants;
}

/* `modulator` is the tap that it reads, and `tap` its own, which may be NULL. */
static void play(Oscillator *oscillator, const SourceSpan *span, OscillatorScales scales,
                 const float *modulator, float *tap, Way *filtered, Way *direct)
{
    Voice *voice = &oscillator->voice;
    SourceSpan own = *span;
    own.speed = voice->factors[ON_PITCH];
    Levels levels = step_levels(oscillator, span->frames);
    if (!tap && is_plain(voice, &levels)) {
        oscillator_render(
            oscillator, &own, scales, modulator,
            &(Mixdown){filtered->bus, {levels.gains[0].end, levels.gains[1].end}, filtered->mode});
        filtered->mode = BLOCK_ADD;
        return;
    }
    Bus bus;
    oscillator_render(oscillator, &own, scales, modulator, &(Mixdown){&bus, {1, 1}, BLOCK_REPLACE});
    if (voice->fade_in_s > 0)
        voice_fade_in(voice, &bus, span->timing);
    if (voice->filter.stage_count > 0 || voice->filter.has_formants)
        bus_filter_run_whole(&voice->filter, &voice->filter, &bus, span->frames);
    if (tap)
        fill_tap(oscillator, &bus, tap, span->frames);
    Ramp bypass = levels.bypass;
    if (bypass.start + bypass.end < 2)
        put_sides(filtered, &bus, levels.gains, (Ramp){1 - bypass.start, 1 - bypass.end}, span->frames);
    if (bypass.start + bypass.end > 0)
        put_sides(direct, &bus, levels.gains, bypass, span->frames);
}

/* Whether it sounds in this span. A formant filter takes its memory when it is first needed. */
static bool is_due(Oscillator *oscillator, const Voice *parent, const Timing *timing)
{
    const Layer *layer = oscillator->voice.layer;
    Filter *filter = &oscillator->voice.filter;
    float age_s = (float)(int64_t)(parent->span_end_frame - parent->start_frame) * timing->frame_s;
    if (!oscillator->has_begun && age_s < oscillator->delay_s)
        return false;
    oscillator->voice.start_frame = parent->start_frame;
    if (filter->formants ||
        (layer->filter_blend.to.type != FILTER_FORMANT && layer->filter_blend.from.type != FILTER_FORMANT))
        return true;
    filter->formants = source_block_take(layer->source_memory);
    return filter->formants != NULL;
}

/* Steps every oscillator before any is rendered, so that none waits for its pitch. Returns a bit for each
 * that sounds in this span. */
static unsigned step_oscillators(Add *add, const Voice *parent, const Timing *timing)
{
    unsigned due = 0;
    for (unsigned left = add->open; left; left &= left - 1) {
        int i = __builtin_ctz(left);
        if (is_due(add->oscillators[i], parent, timing)) {
            voice_follow(&add->oscillators[i]->voice, parent, timing);
            due |= 1U << i;
        }
    }
    return due;
}

static void render(Voice *voice, const SourceSpan *span)
{
    static const float no_tap[TICK_FRAMES];
    Add *add = state_of(voice);
    const float *params = span->plan->params, *controllers = voice->note.channel->controls.value;
    float widening = part_spread_octaves(voice->layer->instrument->part, voice->note.channel);
    OscillatorScales scales = {params[P_ADD_AMOUNT] * controllers[CC_MODULATION_AMOUNT] / MIDI_CENTRE,
                               params[P_ADD_DETUNE] * (widening == 0 ? 1 : fast_exp2(widening))};
    alignas(64) float taps[MAX_OSCILLATORS][TICK_FRAMES];
    Way filtered = {&voice->block->output, BLOCK_REPLACE}, direct = {&voice->block->direct, BLOCK_REPLACE};
    float span_s = INFINITY;
    unsigned due = step_oscillators(add, voice, span->timing);
    for (unsigned left = due; left; left &= left - 1) {
        int i = __builtin_ctz(left);
        Oscillator *oscillator = add->oscillators[i];
        int from = oscillator->from - 1;
        play(oscillator, span, scales, from >= 0 && from < i && due >> from & 1 ? taps[from] : no_tap,
             add->tapped >> i & 1 ? taps[i] : NULL, &filtered, &direct);
        oscillator->has_begun = true;
        oscillator->starts_at_level = false;
        if (span->plan->envelope_step_s > 0)
            span_s = min_of(span_s, oscillator_span_s(oscillator));
        if (voice_is_fading_out(&oscillator->voice) && oscillator->voice.ends_silent) {
            close_oscillator(&add->oscillators[i]);
            add->open &= ~(1U << i);
        }
    }
    if (filtered.mode == BLOCK_REPLACE)
        bus_clear(filtered.bus);
    voice->block->has_direct = direct.mode == BLOCK_ADD;
    voice->block->longest_span_s = span_s;
}

const SourceKind PER_KERNEL(source_add) = {.state_bytes = sizeof(Add),
                                           .open = open_voice,
                                           .is_ready = is_ready,
                                           .render = render,
                                           .close = close_voice};
