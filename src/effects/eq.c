/* A parametric EQ of eight bands in series. */
#include "effects/effect.h"
#include "filters/bus_filter.h"

enum { TYPE, FREQUENCY, GAIN, Q, STAGES, BAND_ROWS, BANDS = 8 };

typedef struct {
    int type, stages;
    bool is_running;
    float last_gain_db;
    SvfSection sections[MAX_FILTER_STAGES];
} EqBand;

typedef struct {
    EqBand bands[BANDS];
    Ramp gain;
} Eq;

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    Eq *eq = state;
    (void)rate_hz, (void)arena;
    for (int i = 0; i < BANDS; i++) {
        const float *row = values->numbers + FX_EQ_1_TYPE + i * BAND_ROWS;
        eq->bands[i] = (EqBand){.type = (int)row[TYPE], .stages = (int)row[STAGES]};
    }
}

/* A flat peak or shelf does not run. It starts flat, so that its empty state is not heard. */
static void aim_band(EqBand *band, const float *row, const EffectAim *aim)
{
    bool was_running = band->is_running;
    band->is_running =
        band->type >= BAND_PEAK ? row[GAIN] != 0 || band->last_gain_db != 0 : band->type != BAND_OFF;
    if (!band->is_running)
        return;
    band->last_gain_db = was_running || aim->is_new ? row[GAIN] : 0;
    SvfResponse response = filter_response(band->type, band->stages, row[Q], band->last_gain_db);
    for (int stage = 0; stage < band->stages; stage++)
        bus_filter_aim(&band->sections[stage], response, row[FREQUENCY] * aim->frame_s, !was_running);
}

static float aim_at(void *state, const EffectAim *aim)
{
    Eq *eq = state;
    for (int i = 0; i < BANDS; i++)
        aim_band(&eq->bands[i], aim->params + FX_EQ_1_TYPE + i * BAND_ROWS, aim);
    ramp_aim(&eq->gain, db_to_gain(aim->params[FX_EQ_GAIN]), aim->is_new);
    return 0;
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Eq *eq = state;
    (void)dry;
    for (EqBand *band = eq->bands; band < eq->bands + BANDS; band++)
        for (int stage = 0; stage < band->stages && band->is_running; stage++)
            bus_filter_run(&band->sections[stage], wet, span.frames);
    bus_scale(wet, eq->gain, span);
}

const EffectKind effect_eq = {.first_row = FX_EQ_GAIN,
                              .last_row = FX_EQ_8_STAGES,
                              .state_bytes = sizeof(Eq),
                              .prepare = prepare,
                              .aim = aim_at,
                              .run = run};
