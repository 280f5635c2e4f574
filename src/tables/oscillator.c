#include "tables/oscillator.h"

#include <stdalign.h>
#include <stdlib.h>

#include "base/memory.h"
#include "dsp/fastmath.h"
#include "dsp/shaper.h"
#include "tables/waves.h"

/* Sixteen points to a cycle of the highest harmonic keep aliasing there under 0.06 dB. */
enum { CYCLE_POINTS = 16 * MAX_HARMONICS, SKETCH_POINTS = 2 * MAX_HARMONICS };

#define ROUNDING_NOISE 1e-6F /* of the strongest harmonic */

/* Point i lies at (i + 1/2) / count, so that no point falls on a wave's step. */
typedef struct {
    alignas(CACHE_LINE_BYTES) float points[CYCLE_POINTS];
    alignas(CACHE_LINE_BYTES) float warped[CYCLE_POINTS];
    alignas(CACHE_LINE_BYTES) float complex bins[CYCLE_POINTS / 2 + 1];
    FftPlans *plans;
    const Harmonics *base; /* stands in for the custom wave, unless NULL */
    int count;             /* of the points in use, a power of two */
    float step;            /* one over that */
} Cycle;

static float time_of(const Cycle *cycle, int point)
{
    return ((float)point + 0.5F) * cycle->step;
}

static bool analyse(Cycle *cycle, float *points, Harmonics *harmonics)
{
    if (!fft_forward(cycle->plans, cycle->count, points, cycle->bins))
        return false;
    float strongest = 0;
    for (int n = 0; n <= MAX_HARMONICS; n++)
        strongest = max_of(strongest, cabsf(cycle->bins[n]));
    for (int n = 0; n <= MAX_HARMONICS; n++) {
        float complex harmonic = cycle->bins[n] * cexpf(-I * PI_F * (float)n * cycle->step);
        harmonics->at[n] = cabsf(harmonic) > ROUNDING_NOISE * strongest ? harmonic * (2 * cycle->step) : 0;
    }
    return true;
}

/* Leaves the wave in `points`, with a peak of 1. The top harmonics are tapered, so that a step in the wave
 * rings little. */
static bool synthesize(Cycle *cycle, const Harmonics *harmonics)
{
    memset(cycle->bins, 0, (cycle->count / 2 + 1) * sizeof *cycle->bins);
    for (int n = 1; n <= MAX_HARMONICS; n++)
        cycle->bins[n] = harmonics->at[n] * cexpf(I * PI_F * (float)n * cycle->step) *
                         min_of(1, 4 * (float)(MAX_HARMONICS + 1 - n) / MAX_HARMONICS);
    if (!fft_inverse(cycle->plans, cycle->count, cycle->bins, cycle->points))
        return false;
    float peak = 1e-30F;
    for (int i = 0; i < cycle->count; i++)
        peak = max_of(peak, fabsf(cycle->points[i]));
    for (int i = 0; i < cycle->count; i++)
        cycle->points[i] /= peak;
    return true;
}

static bool warp(Cycle *cycle, const float *warp_params, Harmonics *harmonics)
{
    if (warp_params[0] == WARP_OFF)
        return true;
    if (!synthesize(cycle, harmonics))
        return false;
    for (int i = 0; i < cycle->count; i++) {
        double place = (warp_time(warp_params, time_of(cycle, i)) + 1.0) * cycle->count - 0.5;
        int before = (int)place, last = cycle->count - 1;
        cycle->warped[i] =
            lerp(cycle->points[before & last], cycle->points[(before + 1) & last], (float)(place - before));
    }
    return analyse(cycle, cycle->warped, harmonics);
}

static bool shape(Cycle *cycle, const float *params, Harmonics *harmonics)
{
    if (params[OSC_SHAPER] == SHAPER_OFF)
        return true;
    if (!synthesize(cycle, harmonics))
        return false;
    float drive = db_to_gain(params[OSC_SHAPER_DRIVE]);
    for (int i = 0; i < cycle->count; i++)
        cycle->points[i] = shaper_curves[(int)params[OSC_SHAPER]](cycle->points[i], drive);
    return analyse(cycle, cycle->points, harmonics);
}

/* The amplitude of each sine in the four plain waves, exactly. */
static float plain_harmonic(int wave, int n)
{
    if (wave == WAVE_SAW)
        return 1.0F / (float)n;
    if (wave == WAVE_SINE || n % 2 == 0)
        return (float)(n == 1);
    return wave == WAVE_SQUARE ? 1.0F / (float)n : (n % 4 == 1 ? 1.0F : -1.0F) / (float)(n * n);
}

static bool is_plain(const float *params)
{
    return params[OSC_WAVE] <= WAVE_TRIANGLE && params[OSC_WARP] == WARP_OFF;
}

static bool find_base(Cycle *cycle, const float *params, const NumberList *custom, Harmonics *harmonics)
{
    int wave = (int)params[OSC_WAVE];
    *harmonics = (Harmonics){0};
    if (is_plain(params)) {
        for (int n = 1; n <= MAX_HARMONICS; n++)
            harmonics->at[n] = -I * plain_harmonic(wave, n);
        return true;
    }
    if (cycle->base) {
        *harmonics = *cycle->base;
        return warp(cycle, params + OSC_WARP, harmonics);
    }
    if (wave == WAVE_CUSTOM) {
        for (int n = 1; 2 * n <= list_length(custom); n++)
            harmonics->at[n] =
                -I * custom->values[2 * n - 2] * cexpf(I * custom->values[2 * n - 1] * PI_F / 180);
        if (list_length(custom) == 0)
            harmonics->at[1] = -I;
        return warp(cycle, params + OSC_WARP, harmonics);
    }
    for (int i = 0; i < cycle->count; i++)
        cycle->points[i] =
            wave_at(wave, params[OSC_WAVE_SHAPE], warp_time(params + OSC_WARP, time_of(cycle, i)));
    return analyse(cycle, cycle->points, harmonics);
}

static bool run_steps(Cycle *cycle, const float *params, NumberList *const *lists, Harmonics *harmonics)
{
    if (!find_base(cycle, params, lists[OSC_CUSTOM_WAVE], harmonics))
        return false;
    harmonics_stack(harmonics, lists);
    if (params[OSC_SHIFT_FIRST] == SWITCH_ON)
        harmonics_shift(harmonics, params);
    if (params[OSC_FILTER_FIRST] == SWITCH_ON)
        harmonics_filter(harmonics, params, lists);
    if (!shape(cycle, params, harmonics))
        return false;
    if (params[OSC_FILTER_FIRST] == SWITCH_OFF)
        harmonics_filter(harmonics, params, lists);
    if (!warp(cycle, params + OSC_MODULATION, harmonics))
        return false;
    harmonics_adjust(harmonics, params);
    harmonics->at[0] = 0;
    if (params[OSC_SHIFT_FIRST] == SWITCH_OFF)
        harmonics_shift(harmonics, params);
    return true;
}

static bool find(const Harmonics *base, const float *params, NumberList *const *lists, double fundamental_hz,
                 FftPlans *plans, int points, Harmonics *harmonics)
{
    Cycle *cycle = aligned_alloc(CACHE_LINE_BYTES, sizeof *cycle);
    if (!cycle)
        return false;
    cycle->plans = plans;
    cycle->base = base;
    cycle->count = points;
    cycle->step = 1 / (float)points;
    bool ok = run_steps(cycle, params, lists, harmonics);
    free(cycle);
    if (ok) {
        harmonics_resample(harmonics, params, fundamental_hz);
        harmonics_favour_multiples(harmonics, params);
    }
    return ok;
}

bool oscillator_harmonics(const float *params, NumberList *const *lists, double fundamental_hz,
                          FftPlans *plans, Harmonics *harmonics)
{
    return find(NULL, params, lists, fundamental_hz, plans, CYCLE_POINTS, harmonics);
}

bool oscillator_harmonics_from(const Harmonics *base, const float *params, NumberList *const *lists,
                               double fundamental_hz, FftPlans *plans, Harmonics *harmonics)
{
    return find(base, params, lists, fundamental_hz, plans, CYCLE_POINTS, harmonics);
}

bool oscillator_sketch(const float *params, NumberList *const *lists, double fundamental_hz, FftPlans *plans,
                       Harmonics *harmonics)
{
    return find(NULL, params, lists, fundamental_hz, plans, SKETCH_POINTS, harmonics);
}
