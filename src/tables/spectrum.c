#include "tables/spectrum.h"

#include <math.h>
#include <string.h>

#include "tables/profile.h"

/* A wide partial is drawn on a coarser level, which is stretched onto the finer one at the end. The work
 * for a partial is then bounded, however wide it is. */
enum { LEVELS = 7, LEVEL_RATIO = 4, MIN_CELLS_PER_HALF_WIDTH = 48, NARROW_HALF_WIDTH_BINS = 4 };

#define FAINTEST_PARTIAL 1e-6F /* of the strongest */

typedef struct {
    float *cells;
    int count;
    int stride; /* bins from one cell to the next */
} Level;

typedef struct {
    Level levels[LEVELS];
    const SpectrumGrid *grid;
    bool is_classic; /* the cells then hold amplitude, and otherwise power */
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
        canvas->levels[0].cells[(int)bin] += canvas->is_classic ? amplitude : amplitude * amplitude;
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

static void draw_band(Canvas *canvas, double centre, double half_width, float amplitude)
{
    const Profile *profile = &canvas->profile;
    double detail = fmin(half_width, half_width * profile->reach);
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
    /* Each cell takes the power that falls within it, so the total is exact at any width. */
    double power = (double)amplitude * amplitude / level->stride;
    double below = profile_power_below(profile, step - 0.5 * steps_per_cell);
    for (int cell = first; cell <= last; cell++) {
        double above = profile_power_below(profile, step + (cell - first + 0.5) * steps_per_cell);
        level->cells[cell] += (float)(power * (above - below));
        below = above;
    }
}

static void add_stretched(const Level *coarse, const Level *fine)
{
    const float *restrict from = coarse->cells;
    float *restrict to = fine->cells;
    for (int cell = 0; cell < fine->count; cell += LEVEL_RATIO, from++) {
        float slope = (from[1] - from[0]) / LEVEL_RATIO;
        for (int i = 0; i < LEVEL_RATIO && cell + i < fine->count; i++)
            to[cell + i] += from[0] + slope * (float)i;
    }
}

static bool is_in_band(const Partial *partial, const SpectrumGrid *grid)
{
    return partial->ratio > 0 && partial->ratio * grid->fundamental_bin < grid->bins;
}

void spectrum_fill(const LayerValues *values, const Partials *partials, const SpectrumGrid *grid,
                   float *amplitudes)
{
    memset(amplitudes, 0, spectrum_floats(grid) * sizeof *amplitudes);
    Canvas canvas = {.grid = grid, .is_classic = values->numbers[P_PAD_NORMALIZE] == NORMALIZE_CLASSIC};
    canvas.levels[0] = (Level){amplitudes, grid->bins, 1};
    for (Level *level = canvas.levels; level < canvas.levels + LEVELS - 1; level++)
        level[1] =
            (Level){level->cells + level->count, coarser_count(level->count), level->stride * LEVEL_RATIO};
    profile_init(&canvas.profile, values);

    float strongest = 0;
    for (int i = 0; i < partials->count; i++)
        strongest = fmaxf(strongest, partials->at[i].amplitude);
    int kind = (int)values->numbers[P_PAD_PROFILE];
    for (const Partial *partial = partials->at; partial < partials->at + partials->count; partial++) {
        if (partial->amplitude <= FAINTEST_PARTIAL * strongest || !is_in_band(partial, grid))
            continue;
        double centre = partial->ratio * grid->fundamental_bin;
        double half_width = partial->half_width * grid->fundamental_bin;
        float amplitude = partial->amplitude / strongest;
        if (kind == PROFILE_SINGLE || half_width == 0)
            draw_line(&canvas, centre, amplitude);
        else if (kind == PROFILE_DETUNED)
            draw_pair(&canvas, centre, half_width, amplitude);
        else
            draw_band(&canvas, centre, half_width, amplitude);
    }

    for (int level = LEVELS - 1; level > 0; level--)
        add_stretched(&canvas.levels[level], &canvas.levels[level - 1]);
    for (int bin = 0; bin < grid->bins && !canvas.is_classic; bin++)
        amplitudes[bin] = sqrtf(fmaxf(amplitudes[bin], 0));
    amplitudes[0] = 0;
}
