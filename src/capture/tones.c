#include "capture/tones.h"

#include <stdlib.h>

#include "capture/units.h"

#define REACH_WIDTHS 4.0
#define FAINTEST_DB 85.0
#define OFF_SERIES_CENTS 8.0
#define NARROWEST 2e-5 /* of the widths tried, as shares of the pitch */
#define WIDTH_STEP 1.04

enum { MOST_WIDTHS = 40, WIDTH_STEPS = 220, SCALE_STEPS = 6 };

typedef struct {
    double ratio, variance, weight;
} Width;

typedef struct {
    Width at[MOST_WIDTHS];
    int count;
    double lobe_variance;
} Widths;

double tones_width_hz(const Tones *tones, const Pitch *pitch, double hz)
{
    return tones->width_hz * pow(hz / pitch->series.hz, tones->width_scale);
}

/* The profile's amplitude is exp(-x^2) at x half bandwidths, so its power deviates by a quarter of one. */
double tones_bandwidth_cents(const Tones *tones, const Pitch *pitch)
{
    return CENTS_PER_NEPER * log1p(4 * tones->width_hz / pitch->series.hz);
}

/* The range closes in on the partial, so that noise and faint skirts do not pass for width. */
static void measure_width(const Spectrum *body, double hz, double room_hz, double pitch_hz, Widths *widths)
{
    double floor = spectrum_quantile(body, hz - room_hz, hz + room_hz, 0.1), reach_hz = room_hz;
    Moments moments = {.hz = hz};
    for (int pass = 0; pass < 5; pass++) {
        moments = spectrum_moments(body, moments.hz - reach_hz, moments.hz + reach_hz, 2 * floor);
        reach_hz =
            limited(3.2 * sqrt(fmax(0, moments.variance)), body->lobe_hz, fmax(room_hz, body->lobe_hz));
    }
    double share = moments.power / (body->below[body->bins] + 1e-30);
    if (widths->count < MOST_WIDTHS && share > db_power(-45) && moments.power > 8 * floor * reach_hz)
        widths->at[widths->count++] = (Width){hz / pitch_hz, moments.variance, pow(share, 0.15)};
}

static double misfit(const Widths *widths, double width_hz, double scale)
{
    double sum = 0;
    for (const Width *width = widths->at; width < widths->at + widths->count; width++) {
        double expected = squared(width_hz * pow(width->ratio, scale)) + widths->lobe_variance;
        sum += width->weight * fabs(log(fmax(width->variance, widths->lobe_variance) / expected));
    }
    return sum;
}

/* Widths in step with the frequency are the rule, and another law must fit clearly better. */
static void fit_widths(const Widths *widths, double pitch_hz, Tones *tones)
{
    double least = INFINITY;
    for (int quarters = 0; quarters <= SCALE_STEPS; quarters++) {
        double scale = quarters / 4.0, width_hz = NARROWEST * pitch_hz;
        for (int step = 0; step < WIDTH_STEPS && (quarters == 4 || widths->count >= 5); step++) {
            double cost =
                quarters == 4 ? misfit(widths, width_hz, scale) : 1.4 * misfit(widths, width_hz, scale) + 0.2;
            if (cost < least) {
                least = cost;
                tones->width_hz = width_hz;
                tones->width_scale = scale;
            }
            width_hz *= WIDTH_STEP;
        }
    }
}

static void find_widths(const Spectrum *body, const Peaks *peaks, const Pitch *pitch, Tones *tones)
{
    Widths widths = {.lobe_variance = body->lobe_variance};
    double pitch_hz = pitch->series.hz;
    for (int i = 0; i < peaks->count; i++) {
        const Peak *peak = &peaks->at[i];
        int harmonic = pitch->class == SOUND_HARMONIC ? series_harmonic_at(pitch->series, peak->hz) : 0;
        double room_hz =
            harmonic > 0 ? pitch_hz / 2 : fmax(peak->hz - peak->low_hz, peak->high_hz - peak->hz) * 1.5;
        if (harmonic > 0 || pitch->class != SOUND_HARMONIC)
            measure_width(body, peak->hz, room_hz, pitch_hz, &widths);
    }
    fit_widths(&widths, pitch_hz, tones);
}

/* A harmonic that does not stand out is left to the noise. Once harmonics overlap, all there is counts. */
static void add_harmonics(const Spectrum *whole, const Peaks *peaks, const Pitch *pitch, Tones *tones)
{
    Series series = pitch->series;
    for (int n = 1; n <= MOST_HARMONIC_TONES && series_hz(series, n) < spectrum_top_hz(whole); n++) {
        Tone tone = {.hz = series_hz(series, n), .harmonic = n};
        double room_hz = (series_hz(series, n + 1) - tone.hz) / 2,
               width_hz = tones_width_hz(tones, pitch, tone.hz);
        const Peak *found = NULL;
        for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++)
            if (series_harmonic_at(series, peak->hz) == n && (!found || peak->power > found->power))
                found = peak;
        if (found && fabs(cents_between(found->hz, tone.hz)) > OFF_SERIES_CENTS &&
            fabs(found->hz - tone.hz) > width_hz + whole->bin_hz / 2)
            tone = (Tone){.hz = found->hz};
        tone.reach_hz = REACH_WIDTHS * width_hz;
        double reach_hz = fmin(room_hz, hypot(tone.reach_hz, 2 * whole->lobe_hz)), floor = 0;
        if (reach_hz < 0.9 * room_hz)
            floor = fmin(spectrum_quantile(whole, tone.hz - room_hz, tone.hz - reach_hz, 0.5),
                         spectrum_quantile(whole, tone.hz + reach_hz, tone.hz + room_hz, 0.5));
        tone.power = spectrum_sum(whole, tone.hz - reach_hz, tone.hz + reach_hz) - 2 * reach_hz * floor;
        if (tone.power > whole->below[whole->bins] * db_power(-FAINTEST_DB) &&
            (found || tone.power > 3 * reach_hz * floor))
            tones->at[tones->count++] = tone;
    }
}

static void add_other_peaks(const Spectrum *whole, const Peaks *peaks, const Pitch *pitch, Tones *tones)
{
    int harmonics = tones->count;
    for (const Peak *peak = peaks->at; peak < peaks->at + peaks->count; peak++) {
        bool is_taken = peak->power < peaks->strongest * db_power(harmonics > 0 ? -50 : -65);
        for (const Tone *tone = tones->at; tone < tones->at + harmonics; tone++)
            is_taken |= fabs(peak->hz - tone->hz) < hypot(tone->reach_hz, 2 * whole->lobe_hz) ||
                        (fabs(peak->hz - tone->hz) < 0.2 * pitch->series.hz &&
                         peak->power < tone->power * db_power(-15));
        if (!is_taken)
            tones->at[tones->count++] =
                (Tone){peak->hz, peak->power, REACH_WIDTHS * tones_width_hz(tones, pitch, peak->hz), 0};
    }
}

static int by_frequency(const void *a, const void *b)
{
    return (((const Tone *)a)->hz > ((const Tone *)b)->hz) - (((const Tone *)a)->hz < ((const Tone *)b)->hz);
}

void tones_find(const Spectrum *whole, const Spectrum *body, const Peaks *peaks, const Pitch *pitch,
                Tones *tones)
{
    tones->count = 0;
    find_widths(body, peaks, pitch, tones);
    if (pitch->class == SOUND_HARMONIC)
        add_harmonics(whole, peaks, pitch, tones);
    add_other_peaks(whole, peaks, pitch, tones);
    qsort(tones->at, tones->count, sizeof(Tone), by_frequency);
}
