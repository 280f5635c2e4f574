/* Measuring sound, with none of the product's code. Levels are in dB relative to an RMS of 1. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const float *samples;
    size_t frames;
    double rate_hz;
} Sound;

Sound slice(Sound sound, double from_s, double seconds);

double level_db(Sound sound);
double peak_of(Sound sound);
bool is_finite(Sound sound);

/* The index of the first sample that is not zero, and one past the last. */
size_t first_sound(Sound sound);
size_t sound_end(Sound sound);

/* The level of the sine at exactly this frequency. */
double tone_db(Sound sound, double hz);

/* The frequency of the strongest component. */
double pitch_hz(Sound sound);
double cents_between(double hz, double reference_hz);

/* The largest sample left once a steady sine at `hz` is cancelled: a click shows here. */
double roughness(Sound sound, double hz);

/* Power in each bin, scaled so that the bins sum to the mean square. */
typedef struct {
    double *power;
    size_t bins;
    double bin_hz;
} Spectrum;

/* The window's leakage is under -150 dB beyond WINDOW_BINS. Use none for a whole loop. */
enum { WINDOW_BINS = 8 };
Spectrum spectrum_of(Sound sound, bool windowed);
void spectrum_free(Spectrum spectrum);

double band_power(Spectrum spectrum, double low_hz, double high_hz);
double band_db(Spectrum spectrum, double low_hz, double high_hz);

/* The share of the audible power that lies off the harmonics of `hz`. */
double stray_db(Sound sound, double hz);

/* The power-weighted mean frequency of a band, and the standard deviation about it. */
double band_centre_hz(Spectrum spectrum, double low_hz, double high_hz);
double band_spread_hz(Spectrum spectrum, double low_hz, double high_hz);
