/* A note's partials: where they lie, how strong and how wide they are. Any thread but the audio thread. */
#pragma once

#include "capture/pitch.h"

enum { MOST_HARMONIC_TONES = 400, MOST_TONES = MOST_HARMONIC_TONES + MOST_PEAKS };

typedef struct {
    double hz, power;
    double reach_hz; /* to either side */
    int harmonic;    /* 0 if it lies off the series */
} Tone;

/* From low to high. */
typedef struct {
    Tone at[MOST_TONES];
    int count;
    /* The standard deviation of a partial's power is width_hz times its ratio to the power width_scale. */
    double width_hz, width_scale;
} Tones;

/* `whole` is the spectrum of all the note, and `body` that of its held part. */
void tones_find(const Spectrum *whole, const Spectrum *body, const Peaks *peaks, const Pitch *pitch,
                Tones *tones);

double tones_width_hz(const Tones *tones, const Pitch *pitch, double hz);

/* As `pad/bandwidth`. */
double tones_bandwidth_cents(const Tones *tones, const Pitch *pitch);
