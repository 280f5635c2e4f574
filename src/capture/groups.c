#include "capture/groups.h"

#include <stdlib.h>
#include <string.h>

#include "capture/units.h"

#define HEARD_DB 38.0 /* These are depths under the loudest band. Between the two, weights fall. */
#define FADED_DB 52.0
#define LEAST_WEIGHT 0.01
#define FAINTEST_TONES_DB 75.0
#define FAINTEST_NOISE_DB 42.0
#define TOLERANCE_DB 0.6
#define ONE_LOOK_VARIANCE 19.0 /* of a noise's power, in dB squared */
#define BLOCK_S 0.4
#define DECAYING_DB_PER_S 1.5

enum { MOST_OF_A_KIND = 4, MOST_NOISES_IN_A_NOTE = 2, MOST_CANDIDATES = BAND_KINDS * BANDS };

typedef struct {
    const Bands *bands;
    const Cells *cells;
    double loudest_db, all_weight;
    double db[BAND_KINDS][BANDS][MOST_CELLS], weight[BAND_KINDS][BANDS][MOST_CELLS];
    Group at[MOST_CANDIDATES];
    int count;
} Work;

/* The highest mean over a tenth of a second of the held part, or over all of a shorter one. */
static double highest_db(const Cells *cells, const double *power)
{
    double highest = 0;
    for (int first = 0; first < cells->held; first++) {
        double energy = 0, length_s = 0;
        for (int cell = first; cell < cells->held && length_s < 0.1; cell++) {
            energy += power[cell] * cell_length_s(cells, cell);
            length_s += cell_length_s(cells, cell);
        }
        highest = fmax(highest, energy / fmax(length_s, fmin(0.1, cells->edges_s[cells->held])));
    }
    return power_db(highest);
}

/* Short cells count for more than their length, as the ear attends to the attack. */
static double weight_at(const Work *work, int cell, double db)
{
    double heard = limited((db - work->loudest_db + FADED_DB) / (FADED_DB - HEARD_DB), LEAST_WEIGHT, 1);
    return heard * (cell_length_s(work->cells, cell) + 0.01) * (cell < work->cells->held ? 1 : 0.5);
}

static void begin(Work *work)
{
    const Bands *bands = work->bands;
    work->loudest_db = -INFINITY;
    for (int kind = 0; kind < BAND_KINDS; kind++)
        for (int band = 0; band < BANDS; band++)
            work->loudest_db = fmax(work->loudest_db, highest_db(work->cells, bands->power[kind][band]));
    for (int kind = 0; kind < BAND_KINDS; kind++) {
        for (int band = 0; band < BANDS; band++) {
            const double *power = bands->power[kind][band];
            double own_db = highest_db(work->cells, power);
            if (own_db < work->loudest_db - FAINTEST_TONES_DB)
                continue;
            Group *group = &work->at[work->count++];
            group->kind = kind;
            group->has[band] = true;
            for (int cell = 0; cell < work->cells->count; cell++) {
                double db = fmax(power_db(power[cell]), own_db - 60),
                       all = power[cell] + bands->power[!kind][band][cell];
                double weight = weight_at(work, cell, db) *
                                (kind == OF_NOISE ? 0.1 + 0.9 * power[cell] / (all + 1e-30) : 1);
                group->db[cell] = work->db[kind][band][cell] = db;
                group->weight[cell] = work->weight[kind][band][cell] = weight;
                work->all_weight += weight;
            }
        }
    }
}

/* What sharing one course would add to the weighted squares of the errors, and by how much `b` lies higher.
 * Where only one of the two is heard, the other must not be lifted into hearing. */
static double merging_cost(const Work *work, const Group *a, const Group *b, double *offset_db)
{
    Line line = {0};
    for (int cell = 0; cell < work->cells->count; cell++)
        line_add(&line, 0, b->db[cell] - a->db[cell],
                 a->weight[cell] * b->weight[cell] / (a->weight[cell] + b->weight[cell]));
    *offset_db = line.y / line.weight;
    return line.yy - line.y * *offset_db;
}

static void merge(Work *work, int into, int from)
{
    Group *a = &work->at[into], *b = &work->at[from];
    double offset_db = 0;
    merging_cost(work, a, b, &offset_db);
    for (int cell = 0; cell < work->cells->count; cell++) {
        a->weight[cell] += b->weight[cell];
        a->db[cell] += (b->db[cell] - offset_db - a->db[cell]) * b->weight[cell] / a->weight[cell];
    }
    for (int band = 0; band < BANDS; band++) {
        a->band_db[band] = b->has[band] ? b->band_db[band] + offset_db : a->band_db[band];
        a->has[band] |= b->has[band];
    }
    memmove(b, b + 1, (size_t)(--work->count - from) * sizeof *b);
}

/* Merges the cheapest pairs while there are too many groups, and then while it makes little difference. */
static void gather(Work *work, const int most[BAND_KINDS])
{
    for (;;) {
        int counts[BAND_KINDS] = {0}, pair[2] = {-1, -1};
        for (int i = 0; i < work->count; i++)
            counts[work->at[i].kind]++;
        double least = INFINITY, offset_db = 0;
        for (int i = 0; i < work->count; i++) {
            BandKind kind = work->at[i].kind;
            bool must = counts[kind] > most[kind] || work->count > MOST_GROUPS;
            for (int j = i + 1; j < work->count && work->at[j].kind == kind; j++) {
                double cost = merging_cost(work, &work->at[i], &work->at[j], &offset_db);
                if (cost < least && (must || cost < squared(TOLERANCE_DB) * work->all_weight)) {
                    least = cost;
                    pair[0] = i;
                    pair[1] = j;
                }
            }
        }
        if (pair[0] < 0)
            return;
        merge(work, pair[0], pair[1]);
    }
}

/* Fits levels and course in turn. A cell now weighs by the louder of the recording and the fit. */
static void refine(const Work *work, Group *group)
{
    for (int pass = 0; pass < 4; pass++) {
        Line courses[MOST_CELLS] = {0};
        for (int band = 0; band < BANDS; band++) {
            const double *db = work->db[group->kind][band];
            double weights[MOST_CELLS];
            Line level = {0};
            for (int cell = 0; group->has[band] && cell < work->cells->count; cell++) {
                double fitted_db = group->band_db[band] + group->db[cell];
                weights[cell] = work->weight[group->kind][band][cell] *
                                weight_at(work, cell, fmax(db[cell], fitted_db)) /
                                weight_at(work, cell, db[cell]);
                line_add(&level, 0, db[cell] - group->db[cell], weights[cell]);
            }
            group->band_db[band] = line_at(&level, 0);
            for (int cell = 0; group->has[band] && cell < work->cells->count; cell++)
                line_add(&courses[cell], 0, db[cell] - group->band_db[band], weights[cell]);
        }
        for (int cell = 0; cell < work->cells->count; cell++) {
            group->db[cell] = line_at(&courses[cell], 0);
            group->weight[cell] = courses[cell].weight;
        }
    }
}

static void add_up(const Work *work, BandKind kind, const bool *has, double power[MOST_CELLS])
{
    for (int band = 0; band < BANDS; band++)
        for (int cell = 0; (!has || has[band]) && cell < work->cells->count; cell++)
            power[cell] += work->bands->power[kind][band][cell];
}

/* A note sustains unless it is still falling late in its held part, and has lost much by then. */
static bool sustains(const Work *work)
{
    const Cells *cells = work->cells;
    double power[MOST_CELLS] = {0}, held_s = cells->edges_s[cells->held];
    add_up(work, OF_TONES, NULL, power);
    add_up(work, OF_NOISE, NULL, power);
    Line late = {0}, all = {0};
    for (int cell = 0; cell < cells->held; cell++) {
        line_add(&all, cell_time_s(cells, cell), power_db(power[cell]), cell_length_s(cells, cell));
        if (cells->edges_s[cell + 1] > held_s / 3)
            line_add(&late, cell_time_s(cells, cell), power_db(power[cell]), cell_length_s(cells, cell));
    }
    double lost_db = highest_db(cells, power) - line_at(&late, held_s), fall = -line_slope(&late);
    bool is_falling = fall > DECAYING_DB_PER_S || fall * held_s > 12;
    return lost_db < 30 &&
           !(is_falling && line_correlation(&late) < -0.6 && (lost_db > 7 || line_correlation(&all) < -0.95));
}

/* How often in a second each band's power takes a new, independent value. */
static void find_beat_rates(const Pitch *pitch, const Tones *tones, double rates_hz[BANDS])
{
    double sums[BANDS] = {0}, squares[BANDS] = {0};
    for (const Tone *tone = tones->at; tone < tones->at + tones->count; tone++) {
        sums[band_of(tone->hz)] += tone->power;
        squares[band_of(tone->hz)] +=
            squared(tone->power) / (2 * sqrt(M_PI) * tones_width_hz(tones, pitch, tone->hz));
    }
    for (int band = 0; band < BANDS; band++)
        rates_hz[band] = sums[band] > 0 ? squared(sums[band]) / squares[band] : 0;
}

static double mean_tone_db(const Work *work, int band, int first, int end)
{
    Line mean = {0};
    for (int cell = first; cell < end; cell++)
        line_add(&mean, 0, work->bands->power[OF_TONES][band][cell], cell_length_s(work->cells, cell));
    return power_db(line_at(&mean, 0));
}

/* Wide partials beat, and a patch with the same bandwidth will too. So if chance explains how the bands
 * differ from block to block, they need no layers of their own. */
static bool differs_by_chance(const Work *work, const Pitch *pitch, const Tones *tones)
{
    const Cells *cells = work->cells;
    double rates_hz[BANDS], found = 0, expected = 0;
    find_beat_rates(pitch, tones, rates_hz);
    for (int first = 0, end = 0; first < cells->held; first = end) {
        while (end < cells->held && cells->edges_s[end] < cells->edges_s[first] + BLOCK_S)
            end++;
        Line block = {0};
        for (int band = 0; band < BANDS; band++) {
            double weight = 0, looks = rates_hz[band] * (cells->edges_s[end] - cells->edges_s[first]);
            for (int cell = first; cell < end; cell++)
                weight += work->weight[OF_TONES][band][cell];
            double beating = fmin(1, rates_hz[band] * cells->edges_s[cells->held]);
            double variance = beating * ONE_LOOK_VARIANCE / (1 + 1.5 * looks) + squared(0.5);
            line_add(&block, 0,
                     mean_tone_db(work, band, first, end) - mean_tone_db(work, band, 0, cells->held),
                     weight / variance);
            expected += weight;
        }
        found += block.weight * line_variance(&block);
    }
    return found < 1.5 * expected;
}

/* A mean in dB lies under the mean power wherever a band beats or hisses. */
static void match_energy(const Work *work, Group *group, bool is_whole)
{
    for (int band = 0; band < BANDS; band++) {
        double found = 0, fitted = 0;
        for (int cell = 0; group->has[band] && cell < work->cells->count; cell++) {
            double db = group->band_db[band] + group->db[cell];
            double weight =
                is_whole ? cell_length_s(work->cells, cell) : weight_at(work, cell, db) / db_power(db);
            found += weight * fmin(work->bands->power[group->kind][band][cell],
                                   is_whole ? INFINITY : db_power(db + 6));
            fitted += weight * db_power(db);
        }
        group->band_db[band] += group->has[band] ? power_db(found / fitted) : 0;
    }
}

bool groups_find(const Bands *bands, const Pitch *pitch, const Tones *tones, Groups *groups)
{
    Work *work = calloc(1, sizeof *work);
    if (!work)
        return false;
    work->bands = bands;
    work->cells = &bands->cells;
    begin(work);
    groups->count = 0;
    groups->sustains = sustains(work);
    bool is_steady = groups->sustains && differs_by_chance(work, pitch, tones);
    gather(work, (int[]){is_steady ? 1 : MOST_OF_A_KIND,
                         pitch->class == SOUND_NOISE ? MOST_OF_A_KIND : MOST_NOISES_IN_A_NOTE});
    for (Group *group = work->at; group < work->at + work->count; group++) {
        double power[MOST_CELLS] = {0};
        add_up(work, group->kind, group->has, power);
        if (group->kind == OF_NOISE && highest_db(work->cells, power) < work->loudest_db - FAINTEST_NOISE_DB)
            continue;
        refine(work, group);
        match_energy(work, group, is_steady && group->kind == OF_TONES);
        groups->at[groups->count++] = *group;
    }
    free(work);
    return true;
}

double group_db(const Group *group)
{
    double power = 0;
    for (int band = 0; band < BANDS; band++)
        power += group->has[band] ? db_power(group->band_db[band]) : 0;
    return power_db(power);
}
