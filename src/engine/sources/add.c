/* The additive source: up to eight oscillators, each through its own filter and amplifier. */
#include "engine/mix/part.h"
#include "engine/sources/oscillator.h"
#include "engine/voice/ramps.h"
#include "filters/bus_filter.h"

#define SILENT_DB (-90.0F)

typedef struct {
    Oscillator *oscillators[MAX_OSCILLATORS]; /* NULL for one that is off or over */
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

/* Adds a signal whose gain moves in a straight line across the span. */
static void add_ramped(float *restrict to, const float *restrict from, float start, float end,
                       float per_frame)
{
    float step = (end - start) * per_frame;
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        Wide gain = start + step * wide_from_ints(wide_lane_numbers() + i + 1);
        wide_store(to + i, wide_load(to + i) + wide_load(from + i) * gain);
    }
}

static void mix(Oscillator *oscillator, Bus *bus, SourceBlock *block, int frames)
{
    const float *params = oscillator->voice.layer->plan.params;
    StereoGain *amplifier = &oscillator->voice.amplifier;
    float per_frame = 1 / (float)frames, bypass = params[P_ADD_BYPASS];
    float old_bypass = oscillator->has_begun ? oscillator->bypass : bypass;
    if (bypass + old_bypass > 0 && !block->has_direct) {
        bus_clear(&block->direct);
        block->has_direct = true;
    }
    for (int side = 0; side < 2; side++) {
        amplifier->gain[side] += amplifier->delta[side] * (float)frames;
        float end =
            params[P_AMP_VOLUME] > SILENT_DB ? amplifier->gain[side] * (1 - 2 * params[P_ADD_INVERT]) : 0;
        float start = oscillator->starts_at_level ? end : oscillator->gains[side];
        if (bypass + old_bypass < 2)
            add_ramped(bus_side(&block->output, side), bus_side(bus, side), start * (1 - old_bypass),
                       end * (1 - bypass), per_frame);
        if (bypass + old_bypass > 0)
            add_ramped(bus_side(&block->direct, side), bus_side(bus, side), start * old_bypass, end * bypass,
                       per_frame);
        oscillator->gains[side] = end;
    }
    oscillator->bypass = bypass;
}

static void fill_tap(Oscillator *oscillator, const Bus *bus, float swing, float *tap, int frames)
{
    const Voice *voice = &oscillator->voice;
    float gain = 0.5F / CYCLE_PEAK * swing * voice->envelopes[ON_AMP].value * smoothstep(voice->fade) /
                 db_to_gain(voice->layer->plan.params[P_AMP_VOLUME]);
    if (oscillator->starts_at_level)
        oscillator->tap_gain = gain;
    add_ramped(tap, bus->left, oscillator->tap_gain, gain, 1 / (float)frames);
    add_ramped(tap, bus->right, oscillator->tap_gain, gain, 1 / (float)frames);
    oscillator->tap_gain = gain;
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

static void render(Voice *voice, const SourceSpan *span)
{
    static const float no_tap[TICK_FRAMES];
    Add *add = state_of(voice);
    const float *params = span->plan->params, *controllers = voice->note.channel->controls.value;
    float widening = part_spread_octaves(voice->layer->instrument->part, voice->note.channel);
    OscillatorScales scales = {params[P_ADD_AMOUNT] * controllers[CC_MODULATION_AMOUNT] / MIDI_CENTRE,
                               params[P_ADD_DETUNE] * fast_exp2(widening)};
    alignas(64) float taps[MAX_OSCILLATORS][TICK_FRAMES];
    bus_clear(&voice->block->output);
    voice->block->has_direct = false;
    float span_s = INFINITY;
    for (int i = 0; i < MAX_OSCILLATORS; i++) {
        Oscillator *oscillator = add->oscillators[i];
        bool is_tapped = add->tapped >> i & 1;
        if (is_tapped)
            memset(taps[i], 0, sizeof taps[i]);
        if (!oscillator || !is_due(oscillator, voice, span->timing))
            continue;
        Quad factors = voice_follow(&oscillator->voice, voice, span->timing);
        SourceSpan own = *span;
        own.speed = factors[ON_PITCH];
        Bus bus;
        oscillator_render(oscillator, &own, scales,
                          oscillator->from > 0 && oscillator->from <= i ? taps[oscillator->from - 1] : no_tap,
                          &bus);
        if (oscillator->voice.fade_in_s > 0)
            voice_fade_in(&oscillator->voice, &bus, span->timing);
        bus_filter_run_whole(&oscillator->voice.filter, &oscillator->voice.filter, &bus, span->frames);
        if (is_tapped)
            fill_tap(oscillator, &bus, factors[ON_AMP], taps[i], span->frames);
        mix(oscillator, &bus, voice->block, span->frames);
        oscillator->has_begun = true;
        oscillator->starts_at_level = false;
        if (span->plan->envelope_step_s > 0)
            span_s = min_of(span_s, oscillator_span_s(oscillator));
        if (voice_is_fading_out(&oscillator->voice) && oscillator->voice.ends_silent)
            close_oscillator(&add->oscillators[i]);
    }
    voice->block->longest_span_s = span_s;
}

const SourceKind PER_KERNEL(source_add) = {.state_bytes = sizeof(Add),
                                           .open = open_voice,
                                           .is_ready = is_ready,
                                           .render = render,
                                           .close = close_voice};
