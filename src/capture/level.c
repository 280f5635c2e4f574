#include "capture/level.h"

#include "base/memory.h"
#include "capture/units.h"
#include "tables/table.h"

#define FACTORY_LUFS (-23.0)
#define MOST_VOLUME_DB 4.0 /* which leaves a very short sound its headroom */
#define STEP_S 0.02

enum { STEPS = 350, BLOCK_STEPS = 20, VELOCITY = 100 };

/* As the phrase on which the factory bank is levelled: a bar each of single notes, struck chords and a held
 * chord. */
static const struct {
    double start_s, held_s;
    int keys[4];
} phrase[] = {{0, 0.24, {36}},           {0.25, 0.24, {43}},      {0.5, 0.24, {48}},
              {0.75, 0.24, {55}},        {1, 0.24, {60}},         {1.25, 0.24, {64}},
              {1.5, 0.24, {67}},         {1.75, 0.24, {72}},      {2, 0.45, {53, 60, 69}},
              {2.5, 0.45, {57, 65, 72}}, {3, 0.45, {55, 62, 71}}, {3.5, 0.45, {59, 67, 74}},
              {4, 2, {48, 55, 64, 72}}};

static double peak_db(const Analysis *analysis, int layer)
{
    return group_db(&analysis->groups.at[layer]) + analysis->contours[layer].peak_db;
}

double level_of_layer(const Analysis *analysis, int layer)
{
    double power = 0;
    for (int i = 0; i < analysis->groups.count; i++)
        power += db_power(peak_db(analysis, i));
    return peak_db(analysis, layer) - power_db(power);
}

/* The K-weighting of ITU-R BS.1770, as the mean over a layer's power when it is transposed by this ratio. */
static double weighting(const Group *group, double ratio)
{
    double sum = 0;
    for (int band = 0; band < BANDS; band++) {
        double hz = ratio * band_hz(band + 0.5), high = pow(hz / 1500, 3), low = squared(hz / 38);
        double weight = (1 + db_power(4) * high) / (1 + high) * squared(low / (1 + low));
        sum += group->has[band] ? weight * db_power(group->band_db[band]) : 0;
    }
    return sum / db_power(group_db(group));
}

static void add_note(const Analysis *analysis, int key, double start_s, double held_s, double power[STEPS])
{
    double gain = TABLE_RMS * (1 - CAPTURE_VELOCITY_SHARE * (1 - VELOCITY / 127.0));
    for (int layer = 0; layer < analysis->groups.count; layer++) {
        double full = 2 * squared(gain) * db_power(level_of_layer(analysis, layer)) *
                      weighting(&analysis->groups.at[layer], hz_of_key(key) / analysis->pitch.note_hz);
        for (int step = (int)ceil(start_s / STEP_S); step < STEPS; step++)
            power[step] += full * squared(contour_gain(&analysis->contours[layer],
                                                       (step + 0.5) * STEP_S - start_s, held_s));
    }
}

static double mean_of_blocks_above(const double power[STEPS], double gate)
{
    Line passed = {0};
    for (int first = 0; first + BLOCK_STEPS <= STEPS; first += BLOCK_STEPS / 4) {
        double mean = 0;
        for (int step = first; step < first + BLOCK_STEPS; step++)
            mean += power[step] / BLOCK_STEPS;
        line_add(&passed, 0, mean, mean > gate);
    }
    return line_at(&passed, 0);
}

double level_of_patch(const Analysis *analysis)
{
    double power[STEPS] = {0};
    for (size_t i = 0; i < COUNT_OF(phrase); i++)
        for (size_t k = 0; k < COUNT_OF(phrase[i].keys) && phrase[i].keys[k] > 0; k++)
            add_note(analysis, phrase[i].keys[k], phrase[i].start_s, phrase[i].held_s, power);
    double lufs = power_db(mean_of_blocks_above(power, mean_of_blocks_above(power, 0) / 10)) - 0.691;
    return fmin(FACTORY_LUFS - lufs, MOST_VOLUME_DB);
}
