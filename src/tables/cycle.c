#include "tables/cycle.h"

#include "dsp/random.h"
#include "tables/oscillator.h"
#include "tables/resonance.h"
#include "tables/zones.h"

enum { MIN_CYCLE_POINTS = 256 };

/* A cycle is a loop with no bandwidth, so its recipe borrows the pad source's rows. */
enum {
    HARMONIC_RANDOM = P_PAD_POSITION_AMOUNT,
    LEVEL_RANDOM = P_PAD_POSITION_SHAPE,
    LEVEL_COMB = P_PAD_POSITION_SNAP
};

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

void cycle_vary_levels(LayerValues *recipe, float power, bool is_comb)
{
    recipe->numbers[LEVEL_RANDOM] = power;
    recipe->numbers[LEVEL_COMB] = power > 0 && is_comb;
}

/* From 0 to 1. The versions take one each of as many equal ranges, in an order of the harmonic's own, so
 * that so few draws are a fair sample. They are the same in every zone. */
static double draw_share(uint64_t seed, int harmonic, uint32_t version)
{
    Random random = random_mix(seed + (uint64_t)harmonic);
    float lots[LEVEL_DRAWS];
    for (int i = 0; i < LEVEL_DRAWS; i++)
        lots[i] = random_unit(&random);
    int rank = 0;
    for (int i = 0; i < LEVEL_DRAWS; i++)
        rank += lots[i] < lots[version];
    random += version;
    return ((double)rank + random_unit(&random)) / LEVEL_DRAWS;
}

/* A high power leaves too little for floats, so the loudest harmonic is brought back to 1. */
static void vary_levels(const LayerValues *recipe, uint64_t seed, uint32_t version, int count,
                        Harmonics *harmonics)
{
    double angle = M_PI / 2 * draw_share(seed, 0, version), gains[MAX_HARMONICS + 1], loudest = 1e-300;
    for (int n = 1; n <= count; n++) {
        gains[n] = 0;
        if (harmonics->at[n] == 0)
            continue;
        double share = recipe->numbers[LEVEL_COMB] > 0 ? fabs(sin(n * angle)) : draw_share(seed, n, version);
        gains[n] = pow(share, recipe->numbers[LEVEL_RANDOM]);
        loudest = fmax(loudest, gains[n] * cabsf(harmonics->at[n]));
    }
    for (int n = 1; n <= count; n++)
        harmonics->at[n] = (float complex)((double complex)harmonics->at[n] * (gains[n] / loudest));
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

/* Returns the points that it needs. */
static int draw_version(const LayerValues *recipe, const TableOrder *order, uint32_t version, int count,
                        Harmonics *harmonics)
{
    if (recipe->numbers[LEVEL_RANDOM] > 0)
        vary_levels(recipe, order->seed, version, count, harmonics);
    return normalize(harmonics, count);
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
    float scatter = recipe->numbers[HARMONIC_RANDOM];
    uint32_t level_draws = recipe->numbers[LEVEL_RANDOM] > 0 ? LEVEL_DRAWS : 1;
    Harmonics drawn;
    int points = 0;
    for (uint32_t version = 0; version < level_draws; version++) {
        drawn = harmonics;
        int needed = draw_version(recipe, order, version, count, &drawn);
        points = needed > points ? needed : points;
    }
    Table *table = table_new_cycles(points, scatter > 0 && level_draws == 1 ? PHASE_DRAWS : level_draws);

    float *samples = workspace->memory;
    float complex *bins = (float complex *)(samples + MAX_CYCLE_POINTS);
    for (uint32_t version = 0; table && version < table->cycles; version++) {
        if (level_draws > 1) {
            drawn = harmonics;
            draw_version(recipe, order, version, count, &drawn);
        }
        Random random = order->seed + version;
        memset(bins, 0, (points / 2 + 1) * sizeof *bins);
        for (int n = 1; n <= count && n < points / 2; n++)
            bins[n] =
                drawn.at[n] * (scatter > 0 ? cexpf(I * PI_F * scatter * (float)n * random_unit(&random)) : 1);
        if (!fft_inverse(workspace->plans, points, bins, samples)) {
            table_free(table);
            return NULL;
        }
        samples[points] = samples[0];
        memcpy(table->frames + version * (points + 1), samples, (points + 1) * sizeof *samples);
    }
    return table;
}
