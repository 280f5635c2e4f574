/* Miller Puckette's phase-aligned formant generator. With the note's phase w, a formant is a pulse times a
 * carrier of two cosines:
 *
 *     g(b sin(w / 2)) ((1 - q) cos(k w + s) + q cos((k + 1) w + s))
 *
 * where k + q is the centre over the fundamental, b the bandwidth over it, s the phase of the frequency
 * shift, and g is exp(-x^2) or 1 / (1 + x^2). All partials are in phase, so formants add as their amplitudes
 * do. */
#include "dsp/dc.h"
#include "engine/sources/cycles.h"
#include "engine/voice/ramps.h"
#include "engine/voice/voice.h"

#define ROWS_OF(id)                             \
    {                                           \
        id##_CENTER, id##_BANDWIDTH, id##_LEVEL \
    }
static const struct {
    int center, bandwidth, level;
} formant_rows[MAX_PAF_FORMANTS] = {ROWS_OF(P_PAF), ROWS_OF(P_PAF_2), ROWS_OF(P_PAF_3), ROWS_OF(P_PAF_4)};

#define SILENT_DB (-90.0F)
#define HEARING_HZ 20000.0F
#define REACH 4.5F /* in bandwidths: beyond it, either shape is under -75 dB */

typedef struct {
    float quotient, index, gain;
} PafFormant;

typedef struct {
    PafFormant formants[MAX_PAF_FORMANTS];
    uint32_t phase, last_phase, shift_phase;
    float dc;
    bool is_cauchy, has_begun;
} Paf;

/* What a span's formants share. */
typedef struct {
    alignas(64) uint32_t phases[TICK_FRAMES];
    uint32_t shifts[TICK_FRAMES]; /* a quarter of a cycle on, which makes sines cosines */
    float half_sines[TICK_FRAMES];
    int boundary; /* the first frame of a new period; TICK_FRAMES if there is none */
    float per_frame;
} Period;

static Paf *state_of(const Voice *voice)
{
    return (Paf *)voice->block->state;
}

static void open_voice(Voice *voice, const Plan *plan, const Timing *timing)
{
    (void)timing;
    state_of(voice)->is_cauchy = plan->params[P_PAF_SHAPE] == PAF_CAUCHY;
}

/* The mean of the pulse's square. For gauss it is exp(-b^2) I0(b^2), which this meets within 0.15 dB. */
static float pulse_power(float index, bool is_cauchy)
{
    float x = index * index;
    return is_cauchy ? (1 + x / 2) / ((1 + x) * sqrtf(1 + x))
                     : sqrtf((1 + 1.2F * x) / (1 + 2 * x + 2.4F * PI_F * x * x));
}

/* A formant is held low and narrow enough that nothing folds back into hearing. */
static PafFormant aim_formant(const Paf *paf, const float *params, int number, const float factors[2],
                              float fundamental_hz, float rate_hz)
{
    float center_hz = params[formant_rows[number].center], level_db = params[formant_rows[number].level];
    float bandwidth_hz = params[formant_rows[number].bandwidth];
    float shift_hz = max_of(0, params[P_PAF_SHIFT]);
    float highest = floorf((rate_hz / 2 - shift_hz) / fundamental_hz);
    float quotient = max_of(1, min_of(center_hz * factors[0] / fundamental_hz, highest));
    float room = (max_of(rate_hz / 2, rate_hz - HEARING_HZ) - shift_hz) / fundamental_hz - quotient - 1;
    float index = clamp(bandwidth_hz * factors[1] / fundamental_hz, 0, max_of(0, room / REACH));
    if (number >= (int)params[P_PAF_FORMANTS] || level_db <= SILENT_DB || highest < 1)
        return (PafFormant){quotient, index, 0};
    float correction = params[P_PAF_CORRECTION] == CORRECT_POWER
                           ? 1 / sqrtf(pulse_power(index, paf->is_cauchy))
                       : params[P_PAF_CORRECTION] == CORRECT_PARTIAL ? 1 + index
                                                                     : 1;
    return (PafFormant){quotient, index, CYCLE_PEAK * correction * db_to_gain(level_db)};
}

/* As quad_sine(). */
static inline Wide sine_of(Phases phases)
{
    Wide folded = 0.25F - wide_abs(0.25F - wide_abs(wide_from_ints((IntWide)phases) * 0x1p-32F));
    return (Wide)((Phases)SINE_QUARTER(folded) ^ (phases & 1U << 31));
}

static inline Wide pulse(Wide x, bool is_cauchy)
{
    if (is_cauchy)
        return 1 / (1 + x * x);
    Wide octaves = wide_min(x * x, wide_all(40)) * -(float)M_LOG2E;
    IntWide biased = wide_to_ints(octaves + 127.5F);
    Wide fraction = octaves - wide_from_ints(biased - 127);
    return (Wide)(biased << 23) * EXP2_NEAR_ZERO(fraction);
}

/* The quotient changes only where a period begins: there, every carrier has the same value. */
static void add_formant(const Period *period, PafFormant from, PafFormant to, bool is_cauchy, float *out)
{
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        IntWide frames = wide_lane_numbers() + i;
        Wide share = wide_from_ints(frames + 1) * period->per_frame;
        Wide quotient =
            wide_select(frames < period->boundary, wide_all(from.quotient), wide_all(to.quotient));
        IntWide harmonic = wide_to_ints(quotient);
        Phases phase = *(const Phases *)(period->phases + i);
        Phases lower = phase * (Phases)harmonic + *(const Phases *)(period->shifts + i);
        Wide carrier = wide_lerp(sine_of(lower), sine_of(lower + phase), quotient - wide_from_ints(harmonic));
        Wide index = from.index + (to.index - from.index) * share;
        wide_store(out + i, wide_load(out + i) +
                                carrier * pulse(index * wide_load(period->half_sines + i), is_cauchy) *
                                    (from.gain + (to.gain - from.gain) * share));
    }
}

static void run_period(Paf *paf, const SourceSpan *span, Period *period)
{
    float frame_s = span->timing->frame_s;
    cycles_run_phase(&paf->phase, cycle_step(span->from_speed, frame_s), cycle_step(span->speed, frame_s),
                     span->frames, period->phases);
    period->per_frame = 1 / (float)span->frames;
    period->boundary = TICK_FRAMES;
    uint32_t before = paf->last_phase;
    for (int i = 0; i < span->frames; before = period->phases[i++]) {
        if (period->phases[i] < before) {
            period->boundary = i;
            break;
        }
    }
    paf->last_phase = period->phases[span->frames - 1];

    uint32_t shift_step = (uint32_t)(int32_t)(span->plan->params[P_PAF_SHIFT] * frame_s * 0x1p32F);
    for (uint32_t i = 0; i < TICK_FRAMES; i++)
        period->shifts[i] = paf->shift_phase + i * shift_step + (1U << 30);
    paf->shift_phase += (uint32_t)span->frames * shift_step;
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
        wide_store(period->half_sines + i, sine_of(*(Phases *)(period->phases + i) >> 1));
}

static void render(Voice *voice, const SourceSpan *span)
{
    Paf *paf = state_of(voice);
    const float *params = span->plan->params;
    float level = voice->envelopes[ON_FILTER].value,
          swing = voice_filter_lfo(voice, span->plan, span->timing);
    float factors[] = {fast_exp2(params[P_PAF_CENTER_ENV] * level + params[P_PAF_CENTER_LFO] * swing),
                       fast_exp2(params[P_PAF_BANDWIDTH_ENV] * level + params[P_PAF_BANDWIDTH_LFO] * swing)};
    float fundamental_hz = span->speed * REFERENCE_HZ;
    Period period;
    run_period(paf, span, &period);
    Bus *bus = &voice->block->output;
    memset(bus->left, 0, sizeof bus->left);
    for (int number = 0; number < MAX_PAF_FORMANTS; number++) {
        PafFormant to = aim_formant(paf, params, number, factors, fundamental_hz, span->timing->rate_hz);
        PafFormant from = paf->has_begun ? paf->formants[number] : to;
        if (from.gain + to.gain > 0)
            add_formant(&period, from, to, paf->is_cauchy, bus->left);
        if (period.boundary == TICK_FRAMES)
            to.quotient = from.quotient;
        paf->formants[number] = to;
    }
    paf->has_begun = true;
    dc_remove(&paf->dc, fundamental_hz * span->timing->frame_s, bus->left, span->frames);
    memcpy(bus->right, bus->left, sizeof bus->right);
}

const SourceKind PER_KERNEL(source_paf) = {
    .state_bytes = sizeof(Paf), .uses_filter_lfo = true, .open = open_voice, .render = render};
