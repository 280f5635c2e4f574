#include "tables/cycle.h"

#include "dsp/random.h"
#include "tables/oscillator.h"
#include "tables/resonance.h"
#include "tables/zones.h"

enum { MIN_CYCLE_POINTS = 256 };

/* A cycle is a loop with no bandwidth, so its recipe borrows the pad source's rows. */
enum { HARMONIC_RANDOM = P_PAD_POSITION_AMOUNT };

_Static_assert(OSC_WAVE == 0, "an oscillator's rows are found by their distance from its wave");

static void borrow_row(LayerValues *recipe, int row, const LayerValues *values, int from)
{
    recipe->numbers[row] = values->numbers[from];
    recipe->lists[row] = values->lists[from];
}

void cycle_recipe(const LayerValues *values, int wave, const LayerValues *resonance, float harmonic_random,
                  LayerValues *recipe)
{
    *recipe = (LayerValues){0};
#define OSCILLATOR(id, ...) borrow_row(recipe, P_PAD_##id, values, wave + OSC_##id);
#include "params/oscillator.def"
    if (resonance) {
#define RESONANCE(id, ...) borrow_row(recipe, P_PAD_##id, resonance, P_ADD_##id);
#include "params/resonance.def"
    }
    /* A spectrum that stays put in Hz needs a table for each key. */
    bool is_fixed = resonance_is_used(recipe) || recipe->numbers[P_PAD_RESAMPLE] != RESAMPLE_OFF;
    recipe->numbers[P_PAD_ZONES] = is_fixed ? 12 : 3;
    recipe->numbers[P_PAD_TABLE_SIZE] = MIN_TABLE_SIZE;
    recipe->numbers[HARMONIC_RANDOM] = harmonic_random;
}

static void resonate(const LayerValues *recipe, const TableOrder *order, int count, Harmonics *harmonics)
{
    Resonance resonance = resonance_of(recipe, &order->modulation);
    float db[MAX_HARMONICS + 1] = {0}, highest_db = -INFINITY;
    for (int n = 1; n <= count; n++) {
        db[n] = resonance_db(&resonance, n * zone_hz(order->zone));
        highest_db = max_of(highest_db, db[n]);
    }
    if (recipe->numbers[P_PAD_PROTECT_FUNDAMENTAL] == SWITCH_ON)
        db[1] = highest_db;
    for (int n = 1; n <= count; n++)
        harmonics->at[n] *= db_to_gain(db[n] - highest_db);
}

int cycle_harmonic_count(const LayerValues *recipe, const TableOrder *order)
{
    return (int)fmin(builder_top_hz(recipe, order) / zone_hz(order->zone), MAX_HARMONICS);
}

/* Scales the harmonics, and returns the fewest points that are clean enough. The images of harmonic n have
 * about 2.2 (n / points)^4 of its power. */
static int normalize(Harmonics *harmonics, int count)
{
    double power = 1e-60, weighted = 0;
    int highest = 1;
    for (int n = 1; n <= count; n++) {
        double own = harmonic_power(harmonics->at[n]), square = (double)n * n;
        power += own;
        weighted += own * square * square;
        highest = own > 0 ? n : highest;
    }
    for (int n = 1; n <= count; n++)
        harmonics->at[n] = (float complex)((double complex)harmonics->at[n] * (TABLE_RMS / sqrt(2 * power)));
    int points = MIN_CYCLE_POINTS;
    while (points < MAX_CYCLE_POINTS &&
           (points <= 2 * highest || 2.2 * weighted / power / pow(points, 4) > IMAGE_POWER))
        points *= 2;
    return points;
}

Table *cycle_make_table(Workspace *workspace, const LayerValues *recipe, const TableOrder *order)
{
    Harmonics harmonics;
    if (!oscillator_harmonics(recipe->numbers + P_PAD_WAVE, recipe->lists + P_PAD_WAVE, zone_hz(order->zone),
                              workspace->plans, &harmonics) ||
        !workspace_reserve(workspace, (2 * MAX_CYCLE_POINTS + 2) * sizeof(float)))
        return NULL;
    int count = cycle_harmonic_count(recipe, order);
    if (resonance_is_used(recipe))
        resonate(recipe, order, count, &harmonics);
    int points = normalize(&harmonics, count);
    float scatter = recipe->numbers[HARMONIC_RANDOM];
    Table *table = table_new_cycles(points, scatter > 0 ? CYCLE_VERSIONS : 1);

    float *samples = workspace->memory;
    float complex *bins = (float complex *)(samples + MAX_CYCLE_POINTS);
    for (uint32_t version = 0; table && version < table->cycles; version++) {
        Random random = order->seed + version;
        memset(bins, 0, (points / 2 + 1) * sizeof *bins);
        for (int n = 1; n <= count && n < points / 2; n++)
            bins[n] = harmonics.at[n] *
                      (scatter > 0 ? cexpf(I * PI_F * scatter * (float)n * random_unit(&random)) : 1);
        if (!fft_inverse(workspace->plans, points, bins, samples)) {
            table_free(table);
            return NULL;
        }
        samples[points] = samples[0];
        memcpy(table->frames + version * (points + 1), samples, (points + 1) * sizeof *samples);
    }
    return table;
}
