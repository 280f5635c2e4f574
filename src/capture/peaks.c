#include "capture/peaks.h"

#include <stdlib.h>

#include "capture/units.h"

#define SMOOTHING 0.003 /* to either side, as a share of the frequency */
#define WIDEST 0.12
#define OVER_VALLEYS_DB 7.0
#define OVER_NOISE_DB 11.0
#define RANGE_DB 70.0

/* The lowest bin on one side, up to where something higher than the peak is met. */
static int valley_beside(const double *smooth, int bins, int top, int direction, int reach)
{
    int lowest = top;
    for (int bin = top + direction;
         bin > 0 && bin < bins && abs(bin - top) <= reach && smooth[bin] <= smooth[top]; bin += direction) {
        if (smooth[bin] > smooth[lowest] * db_power(OVER_VALLEYS_DB))
            break;
        lowest = smooth[bin] < smooth[lowest] ? bin : lowest;
    }
    return lowest;
}

static int foot_beside(const double *smooth, int top, int valley, double floor)
{
    int bin = top;
    while (bin != valley && smooth[bin] > fmax(2 * floor, smooth[top] * db_power(-30)))
        bin += valley > top ? 1 : -1;
    return bin;
}

static void keep(Peaks *peaks, Peak peak)
{
    int weakest = 0;
    for (int i = 0; i < peaks->count; i++)
        weakest = peaks->at[i].power < peaks->at[weakest].power ? i : weakest;
    if (peaks->count == MOST_PEAKS && peak.power > peaks->at[weakest].power)
        for (peaks->count--; weakest < peaks->count; weakest++)
            peaks->at[weakest] = peaks->at[weakest + 1];
    if (peaks->count < MOST_PEAKS)
        peaks->at[peaks->count++] = peak;
}

static void try_peak(const Spectrum *spectrum, const double *smooth, int top, Peaks *peaks)
{
    double hz = top * spectrum->bin_hz, reach_hz = fmax(WIDEST * hz, 3 * spectrum->lobe_hz);
    int reach = (int)(reach_hz / spectrum->bin_hz);
    int below = valley_beside(smooth, spectrum->bins, top, -1, reach);
    int above = valley_beside(smooth, spectrum->bins, top, 1, reach);
    if (smooth[top] < fmax(smooth[below], smooth[above]) * db_power(OVER_VALLEYS_DB))
        return;
    double floor = fmax(spectrum_quantile(spectrum, hz - reach_hz, hz, 0.3),
                        spectrum_quantile(spectrum, hz, hz + reach_hz, 0.3));
    if (smooth[top] < floor * db_power(OVER_NOISE_DB))
        return;
    Peak peak = {.low_hz = foot_beside(smooth, top, below, floor) * spectrum->bin_hz,
                 .high_hz = foot_beside(smooth, top, above, floor) * spectrum->bin_hz,
                 .floor = floor};
    Moments moments = spectrum_moments(spectrum, peak.low_hz, peak.high_hz, floor);
    peak.hz = moments.hz;
    peak.power = moments.power;
    if (peak.hz >= CAPTURE_LOWEST_HZ && peak.power > spectrum->below[spectrum->bins] * db_power(-RANGE_DB) &&
        (peaks->count == 0 || peak.hz > peaks->at[peaks->count - 1].high_hz))
        keep(peaks, peak);
}

bool peaks_find(const Spectrum *spectrum, Peaks *peaks)
{
    double *smooth = calloc(spectrum->bins, sizeof *smooth);
    if (!smooth)
        return false;
    for (int bin = 1; bin < spectrum->bins; bin++) {
        double hz = bin * spectrum->bin_hz, reach_hz = fmax(SMOOTHING * hz, spectrum->bin_hz);
        smooth[bin] = (spectrum_sum(spectrum, hz - reach_hz, hz + reach_hz) +
                       spectrum_sum(spectrum, hz - reach_hz / 2, hz + reach_hz / 2)) /
                      (3 * reach_hz);
    }
    *peaks = (Peaks){0};
    for (int bin = 2; bin < spectrum->bins - 1; bin++)
        if (smooth[bin] > smooth[bin - 1] && smooth[bin] >= smooth[bin + 1])
            try_peak(spectrum, smooth, bin, peaks);
    for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++) {
        peaks->strongest = fmax(peaks->strongest, peak->power);
        peaks->sum += peak->power;
    }
    free(smooth);
    return true;
}
