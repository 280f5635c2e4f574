#include "tables/spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/fastmath.h"
#include "tables/profile.h"

/* A wide partial is drawn on a coarser level, which is stretched onto the finer one at the end. The work
 * for a partial is then bounded, however wide it is. */
enum { LEVELS = 7, LEVEL_RATIO = 4, MIN_CELLS_PER_HALF_WIDTH = 24, NARROW_HALF_WIDTH_BINS = 4 };

#define THINNEST_HALF_WIDTH_BINS 1e-9
#define FAINTEST_PARTIAL 1e-6F /* of the strongest */

typedef struct {
    float *cells;
    int count;
    int stride; /* bins from one cell to the next */
} Level;

typedef struct {
    Level levels[LEVELS];
    const SpectrumGrid *grid;
    bool is_classic, is_averaged;
    bool holds_amplitude; /* in the cells; otherwise power */
    Profile profile;
} Canvas;

static int coarser_count(int count)
{
    return count / LEVEL_RATIO + 2;
}

size_t spectrum_floats(const SpectrumGrid *grid)
{
    size_t floats = 0;
    for (int level = 0, count = grid->bins; level < LEVELS; level++, count = coarser_count(count))
        floats += count;
    return floats;
}

static double settle(const SpectrumGrid *grid, double bin)
{
    return grid->keeps_mono ? 2 * fmax(1, round(bin / 2)) : bin;
}

static void draw_line(Canvas *canvas, double bin, float amplitude)
{
    bin = round(settle(canvas->grid, bin));
    if (bin > 0 && bin < canvas->grid->bins)
        canvas->levels[0].cells[(int)bin] += canvas->holds_amplitude ? amplitude : amplitude * amplitude;
}

static void draw_pair(Canvas *canvas, double centre, double half_width, float amplitude)
{
    centre = settle(canvas->grid, centre);
    double distance = canvas->grid->keeps_mono ? 2 * round(half_width / 2) : half_width;
    float share = amplitude * (float)(canvas->is_classic ? 0.5 : M_SQRT1_2);
    if (centre > distance)
        draw_line(canvas, centre - distance, share);
    draw_line(canvas, centre + distance, share);
}

/* Each cell takes what a running sum gains across it, so the total is exact at any width. */
ALSO_WIDE static void add_shares(float *restrict cells, int count, const double *restrict sums,
                                 double first_edge, double steps_per_cell, double height, bool takes_root)
{
    enum { RUN_CELLS = 128 };
    for (int start = 0; start < count; start += RUN_CELLS) {
        int run = clamp_int(count - start, 0, RUN_CELLS), steps[RUN_CELLS + 1];
        double below[RUN_CELLS + 1];
        for (int i = 0; i <= run; i++) {
            double edge = first_edge + (start + i) * steps_per_cell;
            edge = edge > 0 ? edge : 0;
            below[i] = edge < PROFILE_STEPS ? edge : PROFILE_STEPS;
        }
        for (int i = 0; i <= run; i++) {
            steps[i] = clamp_int((int)below[i], 0, PROFILE_STEPS - 1);
            below[i] -= steps[i];
        }
        for (int i = 0; i <= run; i++)
            below[i] = sums[steps[i]] + (sums[steps[i] + 1] - sums[steps[i]]) * below[i];
        for (int i = 0; i < run && !takes_root; i++)
            cells[start + i] += (float)(height * (below[i + 1] - below[i]));
        for (int i = 0; i < run && takes_root; i++) {
            float share = (float)(height * (below[i + 1] - below[i]));
            cells[start + i] += sqrtf(0.5F * (share + fabsf(share)));
        }
    }
}

static void draw_band(Canvas *canvas, double centre, double half_width, float amplitude)
{
    const Profile *profile = &canvas->profile;
    if (canvas->is_averaged)
        half_width = fmax(half_width + 0.25 / profile->reach, 0.5 / profile->reach);
    double detail = half_width * profile->detail;
    if (detail < NARROW_HALF_WIDTH_BINS)
        centre = settle(canvas->grid, centre);
    const Level *level = canvas->levels;
    while (level < canvas->levels + LEVELS - 1 && detail >= MIN_CELLS_PER_HALF_WIDTH * level[1].stride)
        level++;

    double reach = half_width * profile->reach;
    int first = (int)fmax(0, floor((centre - reach) / level->stride));
    int last = (int)fmin(level->count - 1, ceil((centre + reach) / level->stride));
    double step = profile_step_at(profile, ((double)first * level->stride - centre) / half_width);
    double steps_per_cell =
        profile_step_at(profile, level->stride / half_width) - profile_step_at(profile, 0);
    if (canvas->is_classic) {
        float height = (float)(amplitude / half_width);
        for (int cell = first; cell <= last; cell++)
            level->cells[cell] += height * profile_amplitude(profile, step + (cell - first) * steps_per_cell);
        return;
    }
    double height = canvas->is_averaged ? amplitude / sqrt(steps_per_cell * level->stride)
                                        : (double)amplitude * amplitude / level->stride;
    add_shares(level->cells + first, last - first + 1,
               canvas->is_averaged ? profile->amplitude_below : profile->power_below,
               step - 0.5 * steps_per_cell, steps_per_cell, height,
               canvas->holds_amplitude && !canvas->is_averaged);
}

static int by_ratio(const void *a, const void *b)
{
    return (((const Partial *)a)->ratio > ((const Partial *)b)->ratio) -
           (((const Partial *)a)->ratio < ((const Partial *)b)->ratio);
}

/* Joins the partials with straight lines, from nothing at 0 Hz to nothing at the top. */
static void draw_outline(Partials *partials, const SpectrumGrid *grid, float *amplitudes)
{
    qsort(partials->at, partials->count, sizeof(Partial), by_ratio);
    double from_bin = 0;
    double from = 0;
    for (int i = 0, bin = 1; i <= partials->count; i++) {
        double to_bin = i < partials->count ? partials->at[i].ratio * grid->fundamental_bin : grid->bins;
        double to = i < partials->count ? partials->at[i].amplitude : 0;
        for (; bin < to_bin; bin++)
            amplitudes[bin] = (float)(from + (to - from) * (bin - from_bin) / (to_bin - from_bin));
        from_bin = to_bin;
        from = to;
    }
}

ALSO_WIDE static void add_stretched(const Level *coarse, const Level *fine)
{
    const float *restrict from = coarse->cells;
    float *restrict to = fine->cells;
    int cell = 0;
    for (; cell + LEVEL_RATIO <= fine->count; cell += LEVEL_RATIO, from++)
        for (int i = 0; i < LEVEL_RATIO; i++)
            to[cell + i] += from[0] + (from[1] - from[0]) / LEVEL_RATIO * (float)i;
    for (int i = 0; cell + i < fine->count; i++)
        to[cell + i] += from[0] + (from[1] - from[0]) / LEVEL_RATIO * (float)i;
}

ALSO_WIDE static void take_roots(float *powers, int count)
{
    for (int i = 0; i < count; i++)
        powers[i] = sqrtf(0.5F * (powers[i] + fabsf(powers[i])));
}

/* Keeps the partials that lie within the grid, scaled so that the strongest is 1. */
static void select_partials(const Partials *all, const SpectrumGrid *grid, Partials *selected)
{
    float strongest = 0;
    selected->count = 0;
    for (const Partial *partial = all->at; partial < all->at + all->count; partial++) {
        if (partial->ratio > 0 && partial->ratio * grid->fundamental_bin < grid->bins) {
            selected->at[selected->count++] = *partial;
            strongest = fmaxf(strongest, partial->amplitude);
        }
    }
    for (int i = 0; i < selected->count && strongest > 0; i++)
        selected->at[i].amplitude /= strongest;
}

static void draw_partials(const LayerValues *values, const Partials *partials, const SpectrumGrid *grid,
                          float *amplitudes)
{
    const float *numbers = values->numbers;
    Canvas canvas = {.grid = grid, .is_classic = numbers[P_PAD_NORMALIZE] == NORMALIZE_CLASSIC};
    canvas.is_averaged = numbers[P_PAD_NORMALIZE] == NORMALIZE_AVERAGED;
    canvas.holds_amplitude =
        canvas.is_classic || canvas.is_averaged || numbers[P_PAD_OVERLAP] == OVERLAP_AMPLITUDE;
    canvas.levels[0] = (Level){amplitudes, grid->bins, 1};
    for (Level *level = canvas.levels; level < canvas.levels + LEVELS - 1; level++)
        level[1] =
            (Level){level->cells + level->count, coarser_count(level->count), level->stride * LEVEL_RATIO};
    profile_init(&canvas.profile, values);

    int kind = numbers[P_PAD_MODE] == MODE_DISCRETE ? PROFILE_SINGLE : (int)numbers[P_PAD_PROFILE];
    for (const Partial *partial = partials->at; partial < partials->at + partials->count; partial++) {
        double centre = partial->ratio * grid->fundamental_bin;
        double half_width = partial->half_width * grid->fundamental_bin;
        if (partial->amplitude <= FAINTEST_PARTIAL)
            continue;
        if (kind == PROFILE_SINGLE || half_width < THINNEST_HALF_WIDTH_BINS)
            draw_line(&canvas, centre, partial->amplitude);
        else if (kind == PROFILE_DETUNED)
            draw_pair(&canvas, centre, half_width, partial->amplitude);
        else
            draw_band(&canvas, centre, half_width, partial->amplitude);
    }

    for (int level = LEVELS - 1; level > 0; level--)
        add_stretched(&canvas.levels[level], &canvas.levels[level - 1]);
    if (!canvas.holds_amplitude)
        take_roots(amplitudes, grid->bins);
}

void spectrum_fill(const LayerValues *values, const Partials *partials, const SpectrumGrid *grid,
                   float *amplitudes)
{
    memset(amplitudes, 0, spectrum_floats(grid) * sizeof *amplitudes);
    Partials selected;
    select_partials(partials, grid, &selected);
    if (values->numbers[P_PAD_MODE] == MODE_CONTINUOUS)
        draw_outline(&selected, grid, amplitudes);
    else
        draw_partials(values, &selected, grid, amplitudes);
    /* An odd bin differs between the sides, so its power goes to its neighbours. */
    for (int bin = 1; grid->keeps_mono && values->numbers[P_PAD_STEREO] == SWITCH_OFF && bin < grid->bins;
         bin += 2) {
        float half = 0.5F * amplitudes[bin] * amplitudes[bin];
        for (int even = bin - 1; even <= bin + 1 && even < grid->bins; even += 2)
            amplitudes[even] = sqrtf(amplitudes[even] * amplitudes[even] + half);
        amplitudes[bin] = 0;
    }
    amplitudes[0] = 0;
}
