#include "tables/frames.h"

#include <stdalign.h>

#include "tables/cycle.h"
#include "tables/oscillator.h"
#include "tables/zones.h"

enum {
    MIN_POINTS = 64,
    MAX_POINTS = 1 << 13,
    POINTS_PER_HARMONIC = 11, /* are clean enough even if the highest has all the power */
    SIZE_PER_FRAME = 256,     /* of the recipe's table size */
};

#define FAINT_POWER 1e-4 /* of the loudest frame's; a fainter frame's images are measured against this */

typedef struct {
    alignas(64) float samples[MAX_POINTS];
    alignas(64) float complex bins[MAX_POINTS / 2 + 1];
    float weights[MAX_HARMONICS + 1];
    int frame_count, harmonic_count;
    Harmonics frames[];
} Work;

uint32_t frames_whole_size(const Wavetable *wavetable)
{
    return SIZE_PER_FRAME * (uint32_t)wavetable->frames;
}

uint32_t frames_kept_at(uint32_t size_frames)
{
    return size_frames / SIZE_PER_FRAME;
}

void frames_join_recipe(Wavetable *wavetable, LayerValues *recipe)
{
    if (!wavetable || recipe->numbers[P_PAD_WAVE] != WAVE_CUSTOM)
        return;
    recipe->wavetables[0] = wavetable;
    while (recipe->numbers[P_PAD_TABLE_SIZE] < (float)frames_whole_size(wavetable))
        recipe->numbers[P_PAD_TABLE_SIZE] *= 2;
}

static int count_frames(const LayerValues *recipe, const TableOrder *order)
{
    return (int)fmin(recipe->wavetables[0]->frames, frames_kept_at(order->size_frames));
}

static int most_points(int harmonic_count)
{
    int points = MIN_POINTS;
    while (points < MAX_POINTS && points < POINTS_PER_HARMONIC * harmonic_count)
        points *= 2;
    return points;
}

uint64_t frames_most_bytes(const LayerValues *recipe, const TableOrder *order)
{
    return sizeof(float) * count_frames(recipe, order) *
           (most_points(cycle_harmonic_count(recipe, order)) + FRAME_GUARD_POINTS);
}

static double power_up_to(const Harmonics *harmonics, int count, const float *weights)
{
    double power = 0;
    for (int n = 1; n <= count; n++)
        power += harmonic_power(harmonics->at[n]) * (weights ? weights[n] : 1);
    return power;
}

/* Each frame takes the wave's steps at one level, and then has its own again. */
static bool shape_frame(Workspace *workspace, const LayerValues *recipe, int zone, int frame, Harmonics *out)
{
    const int16_t *parts = wavetable_frame(recipe->wavetables[0], frame);
    int count = recipe->wavetables[0]->harmonics;
    Harmonics base = {0};
    for (int n = 1; n <= count; n++)
        base.at[n] = (float)parts[2 * n - 2] + I * (float)parts[2 * n - 1];
    float level = (float)sqrt(power_up_to(&base, count, NULL));
    *out = base;
    if (level == 0)
        return true;
    for (int n = 1; n <= count; n++)
        base.at[n] /= level;
    if (!oscillator_harmonics_from(&base, recipe->numbers + P_PAD_WAVE, recipe->lists + P_PAD_WAVE,
                                   zone_hz(zone), workspace->plans, out))
        return false;
    for (int n = 1; n <= MAX_HARMONICS; n++)
        out->at[n] *= level;
    return true;
}

/* A B-spline leaves a harmonic at f of the points' rate with images of (f / (1 -+ f))^4 of its amplitude. */
static bool is_clean(Work *work, int points, double loudest_power)
{
    for (int n = 1; n <= work->harmonic_count; n++)
        work->weights[n] = 2 * n >= points
                               ? 1
                               : (float)(pow((double)n / (points - n), 8) + pow((double)n / (points + n), 8));
    for (const Harmonics *frame = work->frames; frame < work->frames + work->frame_count; frame++)
        if (power_up_to(frame, work->harmonic_count, work->weights) >
            IMAGE_POWER * fmax(power_up_to(frame, work->harmonic_count, NULL), FAINT_POWER * loudest_power))
            return false;
    return true;
}

/* The spline's droop is undone in the spectrum. */
static bool fill(Table *table, Work *work, double gain, FftPlans *plans)
{
    int points = (int)table->half_frames, count = (int)fmin(work->harmonic_count, points / 2.0 - 1);
    for (int n = 1; n <= count; n++)
        work->weights[n] = (float)(gain * pow(M_PI * n / points / sin(M_PI * n / points), 4));
    for (int frame = 0; frame < work->frame_count; frame++) {
        memset(work->bins, 0, (points / 2 + 1) * sizeof *work->bins);
        for (int n = 1; n <= count; n++)
            work->bins[n] = work->frames[frame].at[n] * work->weights[n];
        if (!fft_inverse(plans, points, work->bins, work->samples))
            return false;
        float *out = table->frames + frame * (points + FRAME_GUARD_POINTS);
        out[0] = work->samples[points - 1];
        memcpy(out + 1, work->samples, points * sizeof *out);
        memcpy(out + 1 + points, work->samples, (FRAME_GUARD_POINTS - 1) * sizeof *out);
    }
    return true;
}

Table *frames_make_table(Workspace *workspace, const LayerValues *recipe, const TableOrder *order)
{
    int frame_count = count_frames(recipe, order), last = recipe->wavetables[0]->frames - 1;
    if (!workspace_reserve(workspace, sizeof(Work) + frame_count * sizeof(Harmonics)))
        return NULL;
    Work *work = (Work *)workspace->memory;
    work->frame_count = frame_count;
    work->harmonic_count = cycle_harmonic_count(recipe, order);
    double loudest_power = 1e-30;
    for (int i = 0; i < frame_count; i++) {
        int frame = (int)lround((double)i * last / (frame_count - 1));
        if (!shape_frame(workspace, recipe, order->zone, frame, &work->frames[i]))
            return NULL;
        loudest_power = fmax(loudest_power, power_up_to(&work->frames[i], MAX_HARMONICS, NULL));
    }
    int points = MIN_POINTS;
    while (points < most_points(work->harmonic_count) && !is_clean(work, points, loudest_power))
        points *= 2;
    Table *table = table_new_frames(points, points + FRAME_GUARD_POINTS, frame_count);
    if (table && fill(table, work, TABLE_RMS / sqrt(2 * loudest_power), workspace->plans))
        return table;
    table_free(table);
    return NULL;
}
