#include "control/analyzer.h"

#include <stdlib.h>

#include "engine/monitor.h"

enum { FRAMES = MONITOR_WINDOW_FRAMES, BINS = FRAMES / 2 + 1, FFT_ALIGNMENT = 64 };

struct Analyzer {
    alignas(FFT_ALIGNMENT) float samples[FRAMES];
    alignas(FFT_ALIGNMENT) float complex bins[BINS];
    float window[FRAMES], powers[BINS];
};

/* The window is the fourth power of a sine, whose mean is 3/8. A tone between two bins reads 0.9 dB low. */
Analyzer *analyzer_new(void)
{
    Analyzer *analyzer = aligned_alloc(FFT_ALIGNMENT, sizeof *analyzer);
    for (int i = 0; analyzer && i < FRAMES; i++)
        analyzer->window[i] = (float)(pow(sin(M_PI * i / FRAMES), 4) * 2 / (0.375 * FRAMES));
    return analyzer;
}

static bool add_side(Analyzer *analyzer, const Monitor *monitor, int side, FftPlans *plans)
{
    if (!monitor_read_output(monitor, side, analyzer->samples))
        return false;
    for (int i = 0; i < FRAMES; i++)
        analyzer->samples[i] *= analyzer->window[i];
    if (!fft_forward(plans, FRAMES, analyzer->samples, analyzer->bins))
        return false;
    for (int i = 0; i < BINS; i++) {
        float real = crealf(analyzer->bins[i]), imaginary = cimagf(analyzer->bins[i]);
        analyzer->powers[i] += (real * real + imaginary * imaginary) / 2;
    }
    return true;
}

static float decibels(float power)
{
    return fmaxf(10 * log10f(power + 1e-20F), ANALYZER_FLOOR_DB);
}

/* The strongest bin between two places; with none between them, a line through the nearest. */
static float level_db(const float *powers, double from, double to)
{
    if (to >= BINS - 1)
        return ANALYZER_FLOOR_DB;
    int first = (int)ceil(from), last = (int)to;
    if (first > last)
        return lerp(decibels(powers[last]), decibels(powers[first]), (float)((from + to) / 2 - last));
    float strongest = 0;
    for (int bin = first; bin <= last; bin++)
        strongest = max_of(strongest, powers[bin]);
    return decibels(strongest);
}

bool analyzer_measure(Analyzer *analyzer, const Monitor *monitor, FftPlans *plans, Curve curve)
{
    memset(analyzer->powers, 0, sizeof analyzer->powers);
    if (!add_side(analyzer, monitor, 0, plans) || !add_side(analyzer, monitor, 1, plans))
        return false;
    double bins_per_hz = (double)FRAMES / curve.rate_hz;
    for (int i = 0; i < curve.count; i++)
        curve.db[i] = level_db(analyzer->powers, curve_hz_at(curve, i - 0.5) * bins_per_hz,
                               curve_hz_at(curve, i + 0.5) * bins_per_hz);
    return true;
}
