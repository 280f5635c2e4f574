/* Power spectra of a recording, with its channels' powers averaged. Any thread but the audio thread. */
#pragma once

#include "formats/clip_file.h"
#include "tables/fft.h"

/* A line reaches this many bins of an unpadded transform to either side. */
#define MAIN_LOBE_BINS 3.0

/* Sums over any range of frequencies cost the same, and a whole spectrum sums to the sound's mean square. */
typedef struct {
    double *power;
    double *below; /* the sum of the bins before each */
    int bins;
    double bin_hz;
    double lobe_hz;       /* how far a line reaches to either side */
    double lobe_variance; /* of a line's power about its centre, in Hz squared */
} Spectrum;

typedef struct {
    const Clip *recording;
    FftPlans *plans;
    size_t window_frames, length;
    float *window, *samples;
    float complex *bins;
    Spectrum frame; /* the last one taken */
} Analyser;

/* The calls that return bool fail only when memory runs out. Closing and freeing are then still allowed. */
bool analyser_open(Analyser *analyser, const Clip *recording, FftPlans *plans, double window_s);
void analyser_close(Analyser *analyser);

/* Beyond the recording there is silence. */
bool analyser_take(Analyser *analyser, double centre_s);

/* The mean of overlapping frames whose centres run from one time to the other. */
bool analyser_average(Analyser *analyser, double from_s, double to_s, Spectrum *mean);
void spectrum_clear(Spectrum *spectrum);

double spectrum_top_hz(const Spectrum *spectrum);
double spectrum_sum(const Spectrum *spectrum, double low_hz, double high_hz);

/* The power for each Hz that a given share of the bins in a range stay under. */
double spectrum_quantile(const Spectrum *spectrum, double low_hz, double high_hz, double share);

typedef struct {
    double power, hz, variance;
} Moments;

/* Of what a range holds beyond `floor`, a power for each Hz. With nothing there, `hz` is its middle. */
Moments spectrum_moments(const Spectrum *spectrum, double low_hz, double high_hz, double floor);

double clip_length_s(const Clip *recording);
double clip_mean_square(const Clip *recording, double from_s, double to_s);
