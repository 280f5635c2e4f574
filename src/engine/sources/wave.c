/* The wavetable source: two waves, moved in phase by a modulator, mixed, and then shaped. */
#include "engine/sources/wave_shaper.h"
#include "engine/voice/ramps.h"
#include "engine/voice/voice.h"
#include "tables/cycle.h"
#include "tables/frames.h"

enum { FIRST, SECOND, MODULATOR, READERS };

/* What moves in a straight line across a span. */
typedef struct {
    float speeds[READERS], positions[READERS];
    float mix, index, drive, amount;
} WaveControls;

typedef struct {
    CycleReader readers[READERS]; /* the modulator's is closed while that is a sine */
    uint32_t phases[READERS];
    WaveControls controls; /* at the end of the last span */
    bool has_begun;
    WaveShaper shaper;
} Wave;

_Static_assert(sizeof(Wave) <= SOURCE_STATE_BYTES, "the state fits its block");

static Wave *state_of(const Voice *voice)
{
    return (Wave *)voice->block->state;
}

static float ratio_of(const float *params, int reader)
{
    return reader == FIRST ? 1 : params[reader == SECOND ? P_WAVE_RATIO : P_WAVE_MODULATOR_RATIO];
}

static float pitch_of(const Voice *voice, const float *params, int reader)
{
    float ratio = ratio_of(params, reader);
    return voice->sounding_pitch + (ratio == 1 ? 0 : log2f(ratio));
}

/* The second wave may be the modulator too. */
static int order_tables(const LayerValues *values, PitchRange keyboard, SetOrder orders[SETS_PER_SOUND])
{
    const float *params = values->numbers;
    float own = log2f(params[P_WAVE_RATIO]);
    float other = params[P_WAVE_MODULATOR] == MODULATOR_SECOND ? log2f(params[P_WAVE_MODULATOR_RATIO]) : own;
    cycle_recipe(values, P_WAVE_1_WAVE, NULL, 0, &orders[FIRST].recipe);
    cycle_recipe(values, P_WAVE_2_WAVE, NULL, 0, &orders[SECOND].recipe);
    for (int i = FIRST; i <= SECOND; i++)
        frames_join_recipe(values->wavetables[i], &orders[i].recipe);
    orders[FIRST].keyboard = keyboard;
    orders[SECOND].keyboard =
        (PitchRange){keyboard.low + min_of(own, other), keyboard.high + max_of(own, other)};
    return 2;
}

static void open_voice(Voice *voice, const Plan *plan, const Timing *timing)
{
    (void)timing;
    Wave *wave = state_of(voice);
    Layer *layer = voice->layer;
    for (int reader = 0; reader < READERS; reader++)
        if (reader != MODULATOR || plan->params[P_WAVE_MODULATOR] == MODULATOR_SECOND)
            cycles_open(&wave->readers[reader], reader == FIRST ? layer->tables : layer->second_tables,
                        pitch_of(voice, plan->params, reader), 0);
    wave_shaper_open(&wave->shaper, plan->params, &layer->curve);
}

static void close_voice(Voice *voice)
{
    for (int reader = 0; reader < READERS; reader++)
        cycles_close(&state_of(voice)->readers[reader]);
}

static bool is_ready(Voice *voice)
{
    bool is_all = true;
    for (int reader = 0; reader < READERS; reader++)
        is_all &= cycles_are_ready(&state_of(voice)->readers[reader]);
    return is_all;
}

static WaveControls aim_controls(const Voice *voice, const SourceSpan *span)
{
    const float *params = span->plan->params;
    float level = voice->envelopes[ON_FILTER].value,
          swing = voice_filter_lfo(voice, span->plan, span->timing);
#define MOVED(row) (params[row] + params[row##_ENV] * level + params[row##_LFO] * swing)
    WaveControls controls = {
        .positions = {params[P_WAVE_1_POSITION], params[P_WAVE_2_POSITION], params[P_WAVE_2_POSITION]},
        .mix = clamp(MOVED(P_WAVE_MIX), 0, 1),
        .index = max_of(0, MOVED(P_WAVE_INDEX)),
        .drive = db_to_gain(min_of(MOVED(P_WAVE_DRIVE), 48)),
        .amount = params[P_WAVE_SHAPER_AMOUNT]};
#undef MOVED
    for (int reader = 0; reader < READERS; reader++)
        controls.speeds[reader] = span->speed * ratio_of(params, reader);
    return controls;
}

/* An oversampled span takes several passes, each of the span's number of frames. */
typedef struct {
    const WaveControls *from, *to;
    Ramp share; /* of the span, at the pass's two ends */
    float frame_s;
    int frames;
} Pass;

static Ramp within(const Pass *pass, float from, float to)
{
    return (Ramp){lerp(from, to, pass->share.start), lerp(from, to, pass->share.end)};
}

static CycleReader reader_within(const Wave *wave, const Pass *pass, int reader)
{
    CycleReader part = wave->readers[reader];
    Ramp fade = within(pass, part.fade_from, part.fade_to);
    Ramp position = within(pass, pass->from->positions[reader], pass->to->positions[reader]);
    part.position_from = position.start;
    part.position_to = position.end;
    part.fade_from = fade.start;
    part.fade_to = fade.end;
    return part;
}

static void run_phase(Wave *wave, const Pass *pass, int reader, uint32_t *phases)
{
    Ramp speed = within(pass, pass->from->speeds[reader], pass->to->speeds[reader]);
    cycles_run_phase(&wave->phases[reader], cycle_step(speed.start, pass->frame_s),
                     cycle_step(speed.end, pass->frame_s), pass->frames, phases);
}

static void modulate(const Wave *wave, const Pass *pass, uint32_t phases[READERS][TICK_FRAMES])
{
    alignas(64) float swings[TICK_FRAMES];
    CycleReader reader = reader_within(wave, pass, MODULATOR);
    if (reader.set)
        cycles_read(&reader, phases[MODULATOR], swings, pass->frames);
    for (int i = 0; i < TICK_FRAMES && !reader.set; i += 4)
        *(Quad *)(swings + i) = CYCLE_PEAK * quad_sine(*(IntQuad *)(phases[MODULATOR] + i));
    Ramp index = within(pass, pass->from->index, pass->to->index);
    float step = (index.end - index.start) / (float)pass->frames;
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        Wide now = index.start + step * wide_from_ints(wide_lane_numbers() + i + 1);
        Phases shift = cycle_phases(wide_load(swings + i) * now * (1 / (2 * PI_F * CYCLE_PEAK)));
        *(Phases *)(phases[FIRST] + i) += shift;
        *(Phases *)(phases[SECOND] + i) += shift;
    }
}

static void render_pass(Wave *wave, const Pass *pass, float *samples)
{
    alignas(64) uint32_t phases[READERS][TICK_FRAMES];
    for (int reader = 0; reader < READERS; reader++)
        run_phase(wave, pass, reader, phases[reader]);
    if (pass->from->index + pass->to->index > 0)
        modulate(wave, pass, phases);
    CycleReader first = reader_within(wave, pass, FIRST);
    CycleReader second = reader_within(wave, pass, SECOND);
    cycles_read(&first, phases[FIRST], samples, pass->frames);

    Ramp mix = within(pass, pass->from->mix, pass->to->mix);
    if (mix.start + mix.end > 0) {
        alignas(64) float others[TICK_FRAMES];
        cycles_read(&second, phases[SECOND], others, pass->frames);
        float step = (mix.end - mix.start) / (float)pass->frames;
        for (int i = 0; i < pass->frames; i++)
            samples[i] = lerp(samples[i], others[i], mix.start + step * (float)(i + 1));
    }
    if (wave->shaper.mode != SHAPING_OFF)
        wave_shaper_run(&wave->shaper, &second, within(pass, pass->from->drive, pass->to->drive),
                        within(pass, pass->from->amount, pass->to->amount), samples, pass->frames);
}

static void render(Voice *voice, const SourceSpan *span)
{
    Wave *wave = state_of(voice);
    for (int reader = 0; reader < READERS; reader++)
        if (wave->readers[reader].set)
            cycles_follow(&wave->readers[reader], pitch_of(voice, span->plan->params, reader), span,
                          voice->layer->source_memory);
    WaveControls to = aim_controls(voice, span);
    Pass pass = {wave->has_begun ? &wave->controls : &to, &to, {0, 1}, span->timing->frame_s, span->frames};
    Bus *bus = &voice->block->output;
    if (wave->shaper.mode == SHAPING_OFF) {
        render_pass(wave, &pass, bus->left);
    } else {
        /* A pass writes a whole tick, and the next writes over what it did not need. */
        float oversampled[SHAPER_OVERSAMPLING * TICK_FRAMES];
        pass.frame_s /= SHAPER_OVERSAMPLING;
        for (int i = 0; i < SHAPER_OVERSAMPLING; i++) {
            pass.share = (Ramp){(float)i / SHAPER_OVERSAMPLING, (float)(i + 1) / SHAPER_OVERSAMPLING};
            render_pass(wave, &pass, oversampled + i * span->frames);
        }
        wave_shaper_finish(&wave->shaper, oversampled, span->speed * REFERENCE_HZ * span->timing->frame_s,
                           bus->left, span->frames);
    }
    memcpy(bus->right, bus->left, sizeof bus->right);
    wave->controls = to;
    wave->has_begun = true;
}

const SourceKind PER_KERNEL(source_wave) = {.state_bytes = sizeof(Wave),
                                            .uses_filter_lfo = true,
                                            .order_tables = order_tables,
                                            .open = open_voice,
                                            .is_ready = is_ready,
                                            .render = render,
                                            .close = close_voice};
