#include "capture/spectra.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "capture/units.h"

enum { FEWEST_WINDOW_FRAMES = 16, QUANTILE_POINTS = 96, FRAMES_PER_WINDOW = 4 };

static bool spectrum_new(Spectrum *spectrum, const Spectrum *shape)
{
    *spectrum = *shape;
    spectrum->power = calloc(shape->bins + 1, sizeof(double));
    spectrum->below = calloc(shape->bins + 1, sizeof(double));
    return spectrum->power && spectrum->below;
}

void spectrum_clear(Spectrum *spectrum)
{
    free(spectrum->power);
    free(spectrum->below);
    *spectrum = (Spectrum){0};
}

static void accumulate(Spectrum *spectrum)
{
    for (int bin = 0; bin < spectrum->bins; bin++)
        spectrum->below[bin + 1] = spectrum->below[bin] + spectrum->power[bin];
}

/* A Blackman window, scaled so that the bins sum to the mean square. Its slope gives a line's variance. */
static void shape_window(Analyser *analyser)
{
    size_t frames = analyser->window_frames;
    double energy = 0, slope_energy = 0, previous = 0;
    for (size_t i = 0; i < frames; i++) {
        double cosine = cos(2 * M_PI * ((double)i + 0.5) / (double)frames);
        double value = 0.34 - 0.5 * cosine + 0.16 * cosine * cosine;
        analyser->window[i] = (float)value;
        energy += value * value;
        slope_energy += squared(value - previous);
        previous = value;
    }
    float scale = (float)sqrt(2 / (energy * (double)analyser->length * analyser->recording->channels));
    for (size_t i = 0; i < frames; i++)
        analyser->window[i] *= scale;
    analyser->frame.lobe_variance =
        slope_energy / energy * squared(analyser->recording->rate_hz / (2 * M_PI));
}

bool analyser_open(Analyser *analyser, const Clip *recording, FftPlans *plans, double window_s)
{
    size_t frames = (size_t)fmax(FEWEST_WINDOW_FRAMES, window_s * recording->rate_hz), length = 64;
    while (length < frames)
        length *= 2;
    *analyser = (Analyser){recording, plans, frames, length, .window = calloc(frames, sizeof(float))};
    analyser->samples = memory_new_resident(length * sizeof(float));
    analyser->bins = memory_new_resident((length / 2 + 1) * sizeof(float complex));
    Spectrum shape = {.bin_hz = recording->rate_hz / (double)length,
                      .lobe_hz = MAIN_LOBE_BINS * recording->rate_hz / (double)frames};
    shape.bins = (int)fmin((double)length / 2, ceil(CAPTURE_HIGHEST_HZ / shape.bin_hz));
    if (!spectrum_new(&analyser->frame, &shape) || !analyser->window || !analyser->samples || !analyser->bins)
        return false;
    shape_window(analyser);
    return true;
}

void analyser_close(Analyser *analyser)
{
    free(analyser->window);
    free(analyser->samples);
    free(analyser->bins);
    spectrum_clear(&analyser->frame);
    *analyser = (Analyser){0};
}

bool analyser_take(Analyser *analyser, double centre_s)
{
    const Clip *recording = analyser->recording;
    Spectrum *frame = &analyser->frame;
    long size = (long)analyser->window_frames, start = lround(centre_s * recording->rate_hz) - size / 2;
    long first = start < 0 ? -start : 0,
         end = (long)fmin((double)size, (double)recording->frames - (double)start);
    memset(frame->power, 0, frame->bins * sizeof *frame->power);
    for (int channel = 0; channel < recording->channels; channel++) {
        memset(analyser->samples, 0, analyser->length * sizeof(float));
        for (long i = first; i < end; i++)
            analyser->samples[i] = analyser->window[i] * recording->samples[channel][start + i];
        if (!fft_forward(analyser->plans, analyser->length, analyser->samples, analyser->bins))
            return false;
        for (int bin = 1; bin < frame->bins; bin++)
            frame->power[bin] += squared(crealf(analyser->bins[bin])) + squared(cimagf(analyser->bins[bin]));
    }
    accumulate(frame);
    return true;
}

bool analyser_average(Analyser *analyser, double from_s, double to_s, Spectrum *mean)
{
    double window_s = (double)analyser->window_frames / analyser->recording->rate_hz;
    int count = 1 + (int)ceil(fmax(0, to_s - from_s) / window_s * FRAMES_PER_WINDOW);
    if (!spectrum_new(mean, &analyser->frame))
        return false;
    for (int i = 0; i < count; i++) {
        if (!analyser_take(analyser, from_s + (to_s - from_s) * (count > 1 ? (double)i / (count - 1) : 0.5)))
            return false;
        for (int bin = 0; bin < mean->bins; bin++)
            mean->power[bin] += analyser->frame.power[bin] / count;
    }
    accumulate(mean);
    return true;
}

double spectrum_top_hz(const Spectrum *spectrum)
{
    return (spectrum->bins - 0.5) * spectrum->bin_hz;
}

/* A bin fills the half step to either side of its frequency. */
static double sum_below(const Spectrum *spectrum, double hz)
{
    double place = limited(hz / spectrum->bin_hz + 0.5, 0, spectrum->bins);
    int bin = (int)place;
    return spectrum->below[bin] + (place - bin) * spectrum->power[bin];
}

double spectrum_sum(const Spectrum *spectrum, double low_hz, double high_hz)
{
    return fmax(0, sum_below(spectrum, high_hz) - sum_below(spectrum, low_hz));
}

static int nearest_bin(const Spectrum *spectrum, double hz)
{
    return (int)limited(round(hz / spectrum->bin_hz), 1, spectrum->bins - 1);
}

static int by_size(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double spectrum_quantile(const Spectrum *spectrum, double low_hz, double high_hz, double share)
{
    int first = nearest_bin(spectrum, low_hz),
        span = nearest_bin(spectrum, fmax(low_hz, high_hz)) - first + 1;
    int count = span < QUANTILE_POINTS ? span : QUANTILE_POINTS;
    double powers[QUANTILE_POINTS] = {0};
    for (int i = 0; i < count; i++)
        powers[i] = spectrum->power[first + i * span / count];
    qsort(powers, count, sizeof *powers, by_size);
    return powers[lround(share * (count - 1))] / spectrum->bin_hz;
}

Moments spectrum_moments(const Spectrum *spectrum, double low_hz, double high_hz, double floor)
{
    double middle_hz = (low_hz + high_hz) / 2, power = 0, first = 0, second = 0;
    for (int bin = nearest_bin(spectrum, low_hz), last = nearest_bin(spectrum, high_hz); bin <= last; bin++) {
        double over = fmax(0, spectrum->power[bin] - floor * spectrum->bin_hz);
        double off_hz = bin * spectrum->bin_hz - middle_hz;
        power += over;
        first += over * off_hz;
        second += over * off_hz * off_hz;
    }
    if (power <= 0)
        return (Moments){0, middle_hz, 0};
    return (Moments){power, middle_hz + first / power, second / power - squared(first / power)};
}

double clip_length_s(const Clip *recording)
{
    return (double)recording->frames / recording->rate_hz;
}

double clip_mean_square(const Clip *recording, double from_s, double to_s)
{
    size_t first = (size_t)limited(round(from_s * recording->rate_hz), 0, (double)recording->frames);
    size_t end = (size_t)limited(round(to_s * recording->rate_hz), 0, (double)recording->frames);
    double sum = 0;
    for (int channel = 0; channel < recording->channels; channel++)
        for (size_t i = first; i < end; i++)
            sum += squared(recording->samples[channel][i]);
    return end > first ? sum / ((double)(end - first) * recording->channels) : 0;
}
