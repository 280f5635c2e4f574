/* A parametric EQ of eight bands in series. */
#include "effects/effect.h"
#include "filters/bus_filter.h"

typedef struct {
    int type, stages;
    bool is_running;
    float last_gain_db, last_hz, last_q;
    SvfSection sections[MAX_FILTER_STAGES];
} EqBand;

typedef struct {
    EqBand bands[EQ_BANDS];
    Ramp gain;
} Eq;

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    Eq *eq = state;
    (void)rate_hz, (void)arena;
    for (int i = 0; i < EQ_BANDS; i++) {
        const float *row = values->numbers + EQ_BAND_ROW(i);
        eq->bands[i] = (EqBand){.type = (int)row[EQ_TYPE], .stages = (int)row[EQ_STAGES]};
    }
}

/* A flat peak or shelf does not run. It starts flat, so that its empty state is not heard. */
static void aim_band(EqBand *band, const float *row, const EffectAim *aim)
{
    bool was_running = band->is_running;
    band->is_running =
        band->type >= BAND_PEAK ? row[EQ_GAIN] != 0 || band->last_gain_db != 0 : band->type != BAND_OFF;
    if (!band->is_running)
        return;
    if (was_running && row[EQ_GAIN] == band->last_gain_db && row[EQ_FREQUENCY] == band->last_hz &&
        row[EQ_Q] == band->last_q && bus_filter_is_steady(band->sections))
        return;
    band->last_hz = row[EQ_FREQUENCY];
    band->last_q = row[EQ_Q];
    band->last_gain_db = was_running || aim->is_new ? row[EQ_GAIN] : 0;
    SvfResponse response = filter_response(band->type, band->stages, row[EQ_Q], band->last_gain_db);
    for (int stage = 0; stage < band->stages; stage++)
        bus_filter_aim(&band->sections[stage], response, row[EQ_FREQUENCY] * aim->frame_s, !was_running);
}

static float aim_at(void *state, const EffectAim *aim)
{
    Eq *eq = state;
    for (int i = 0; i < EQ_BANDS; i++)
        aim_band(&eq->bands[i], aim->params + EQ_BAND_ROW(i), aim);
    ramp_aim(&eq->gain, db_to_gain(aim->params[FX_EQ_GAIN]), aim->is_new);
    return 0;
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Eq *eq = state;
    (void)dry;
    SvfSection *sections[EQ_BANDS * MAX_FILTER_STAGES];
    int count = 0;
    for (EqBand *band = eq->bands; band < eq->bands + EQ_BANDS; band++)
        for (int stage = 0; stage < band->stages && band->is_running; stage++)
            sections[count++] = &band->sections[stage];
    if (count > 0)
        bus_filter_run(sections, sections, count, wet, span.frames);
    bus_scale(wet, eq->gain, span);
}

static double _Complex gain_at(const void *state, double frequency)
{
    const Eq *eq = state;
    double _Complex gain = eq->gain.end;
    for (const EqBand *band = eq->bands; band < eq->bands + EQ_BANDS; band++)
        gain *= filter_series_gain(band->sections, band->is_running ? band->stages : 0, frequency);
    return gain;
}

static const EffectKind kind = {EFFECT_ROWS(EQ), .state_bytes = sizeof(Eq), .prepare = prepare, .aim = aim_at,
                                .run = run,      .gain_at = gain_at};

const EffectType PER_KERNEL(effect_type_eq) = {.kind = &kind};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_air = {
    EFFECT_EQ, {{FX_EQ_8_TYPE, BAND_HIGHSHELF}, {FX_EQ_8_FREQUENCY, 7000}, {FX_EQ_8_GAIN, 5}}};
const EffectPreset effect_preset_loudness = {EFFECT_EQ,
                                             {{FX_EQ_1_TYPE, BAND_LOWSHELF},
                                              {FX_EQ_1_FREQUENCY, 120},
                                              {FX_EQ_1_GAIN, 5},
                                              {FX_EQ_4_GAIN, -3},
                                              {FX_EQ_8_TYPE, BAND_HIGHSHELF},
                                              {FX_EQ_8_FREQUENCY, 6000},
                                              {FX_EQ_8_GAIN, 4}}};
const EffectPreset effect_preset_telephone = {EFFECT_EQ,
                                              {{FX_EQ_3_TYPE, BAND_HIGHPASS},
                                               {FX_EQ_3_STAGES, 2},
                                               {FX_EQ_5_GAIN, 5},
                                               {FX_EQ_6_TYPE, BAND_LOWPASS},
                                               {FX_EQ_6_FREQUENCY, 3400},
                                               {FX_EQ_6_STAGES, 2}}};
#endif
