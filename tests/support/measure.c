#include "support/measure.h"

#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

#include "support/test.h"

static double decibels(double power)
{
    return 10 * log10(power + 1e-30);
}

Sound slice(Sound sound, double from_s, double seconds)
{
    size_t start = lround(from_s * sound.rate_hz);
    size_t frames = lround(seconds * sound.rate_hz);
    assert_true(start + frames <= sound.frames);
    return (Sound){sound.samples + start, frames, sound.rate_hz};
}

double level_db(Sound sound)
{
    double sum = 0;
    for (size_t i = 0; i < sound.frames; i++)
        sum += (double)sound.samples[i] * sound.samples[i];
    return decibels(sum / (double)sound.frames);
}

double peak_of(Sound sound)
{
    float peak = 0;
    for (size_t i = 0; i < sound.frames; i++)
        peak = fabsf(sound.samples[i]) > peak ? fabsf(sound.samples[i]) : peak;
    return is_finite(sound) ? peak : NAN;
}

bool is_finite(Sound sound)
{
    return isfinite(level_db(sound));
}

size_t first_sound(Sound sound)
{
    size_t i = 0;
    while (i < sound.frames && sound.samples[i] == 0)
        i++;
    return i;
}

size_t sound_end(Sound sound)
{
    size_t i = sound.frames;
    while (i > 0 && sound.samples[i - 1] == 0)
        i--;
    return i;
}

/* The seven-term Blackman-Harris window. */
static double window_at(size_t i, size_t frames)
{
    static const double terms[] = {0.27105140069342, -0.43329793923448, 0.21812299954311, -0.06592544638803,
                                   0.01081174209837, -0.00077658482522, 0.00001388721735};
    double first = cos(2 * M_PI * ((double)i + 0.5) / (double)frames);
    double sum = terms[0];
    double before = 1;
    double cosine = first;
    for (int k = 1; k < 7; k++) {
        sum += terms[k] * cosine;
        double next = 2 * first * cosine - before;
        before = cosine;
        cosine = next;
    }
    return sum;
}

double tone_db(Sound sound, double hz)
{
    double complex turn = cexp(-2 * M_PI * I * hz / sound.rate_hz);
    double complex phasor = 1;
    double complex sum = 0;
    double weight = 0;
    for (size_t i = 0; i < sound.frames; i++) {
        double window = window_at(i, sound.frames);
        sum += window * sound.samples[i] * phasor;
        weight += window;
        phasor *= turn;
    }
    return decibels(2 * pow(cabs(sum) / weight, 2));
}

Spectrum spectrum_of(Sound sound, bool windowed)
{
    Spectrum spectrum = {.bins = sound.frames / 2 + 1, .bin_hz = sound.rate_hz / (double)sound.frames};
    spectrum.power = calloc(spectrum.bins, sizeof(double));
    float *samples = fftwf_alloc_real(sound.frames);
    float complex *bins = fftwf_alloc_complex(spectrum.bins);
    if (!spectrum.power || !samples || !bins)
        abort();
    double window_power = 0;
    for (size_t i = 0; i < sound.frames; i++) {
        double window = windowed ? window_at(i, sound.frames) : 1;
        samples[i] = (float)(window * sound.samples[i]);
        window_power += window * window;
    }
    fftwf_plan plan = fftwf_plan_dft_r2c_1d((int)sound.frames, samples, bins, FFTW_ESTIMATE);
    fftwf_execute(plan);
    for (size_t i = 0; i < spectrum.bins; i++) {
        double complex bin = bins[i];
        spectrum.power[i] = 2 * creal(bin * conj(bin)) / (window_power * (double)sound.frames);
    }
    fftwf_destroy_plan(plan);
    fftwf_free(samples);
    fftwf_free(bins);
    return spectrum;
}

void spectrum_free(Spectrum spectrum)
{
    free(spectrum.power);
}

static double band_moment(Spectrum spectrum, double low_hz, double high_hz, double about_hz, int order)
{
    double sum = 0;
    for (size_t i = (size_t)ceil(fmax(0, low_hz) / spectrum.bin_hz); i < spectrum.bins; i++) {
        double hz = (double)i * spectrum.bin_hz;
        if (hz >= high_hz)
            break;
        sum += spectrum.power[i] * (order == 0 ? 1 : pow(hz - about_hz, order));
    }
    return sum;
}

double band_power(Spectrum spectrum, double low_hz, double high_hz)
{
    return band_moment(spectrum, low_hz, high_hz, 0, 0);
}

double band_db(Spectrum spectrum, double low_hz, double high_hz)
{
    return decibels(band_power(spectrum, low_hz, high_hz));
}

double band_centre_hz(Spectrum spectrum, double low_hz, double high_hz)
{
    return band_moment(spectrum, low_hz, high_hz, 0, 1) / band_power(spectrum, low_hz, high_hz);
}

double band_spread_hz(Spectrum spectrum, double low_hz, double high_hz)
{
    double centre_hz = band_centre_hz(spectrum, low_hz, high_hz);
    return sqrt(band_moment(spectrum, low_hz, high_hz, centre_hz, 2) / band_power(spectrum, low_hz, high_hz));
}

double pitch_hz(Sound sound)
{
    Spectrum spectrum = spectrum_of(sound, true);
    size_t best = 0;
    for (size_t i = 0; i < spectrum.bins; i++)
        best = spectrum.power[i] > spectrum.power[best] ? i : best;
    double hz = band_centre_hz(spectrum, ((double)best - WINDOW_BINS) * spectrum.bin_hz,
                               ((double)best + WINDOW_BINS) * spectrum.bin_hz);
    spectrum_free(spectrum);
    return hz;
}

double cents_between(double hz, double reference_hz)
{
    return 1200 * log2(hz / reference_hz);
}

double roughness(Sound sound, double hz)
{
    double twice_cosine = 2 * cos(2 * M_PI * hz / sound.rate_hz);
    double largest = 0;
    for (size_t i = 2; i < sound.frames; i++) {
        double error = fabs(sound.samples[i] - twice_cosine * sound.samples[i - 1] + sound.samples[i - 2]);
        largest = error > largest ? error : largest; /* With fmax(), GCC 12 for aarch64 crashes. */
    }
    return is_finite(sound) ? largest : NAN;
}

double stray_db(Sound sound, double hz)
{
    Spectrum spectrum = spectrum_of(sound, true);
    double guard = (WINDOW_BINS + 1) * spectrum.bin_hz, stray = 0;
    for (int n = 0; n * hz + guard < 20000; n++)
        stray += band_power(spectrum, n * hz + (n ? guard : 0), fmin(20000, (n + 1) * hz - guard));
    stray /= band_power(spectrum, 20, 20000);
    spectrum_free(spectrum);
    return 10 * log10(stray);
}
