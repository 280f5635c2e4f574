/* The peaks that stand out of a spectrum. Any thread but the audio thread. */
#pragma once

#include "capture/spectra.h"

enum { MOST_PEAKS = 200 };

typedef struct {
    double hz, power;
    double low_hz, high_hz; /* where it meets its neighbours or the noise */
    double floor;           /* the noise around it, for each Hz */
} Peak;

/* From low to high. */
typedef struct {
    Peak at[MOST_PEAKS];
    int count;
    double strongest, sum; /* of the powers */
} Peaks;

/* Keeps the strongest. False when memory runs out. */
bool peaks_find(const Spectrum *spectrum, Peaks *peaks);
