/* The pitch of a spectrum, and what kind of sound it is. Any thread but the audio thread. */
#pragma once

#include <math.h>

#include "capture/peaks.h"

typedef enum { SOUND_HARMONIC, SOUND_INHARMONIC, SOUND_CHORD, SOUND_NOISE } SoundClass;

/* Partial n of a string with this stiffness lies as `pad/positions = stiff` puts it. */
typedef struct {
    double hz, stiffness;
} Series;

typedef struct {
    SoundClass class;
    Series series;  /* of the harmonics; for other sounds, only the pitch */
    double note_hz; /* the pitch that is heard, which may be an octave of the series */
} Pitch;

static inline double series_hz(Series series, int n)
{
    return series.hz * n * sqrt((1 + series.stiffness * n * n) / (1 + series.stiffness));
}

int series_nearest_harmonic(Series series, double hz);

/* The harmonic that a frequency belongs to, or 0. */
int series_harmonic_at(Series series, double hz);

/* `key` is the MIDI key that the note is known to be, or else below 0. */
Pitch pitch_find(const Spectrum *spectrum, const Peaks *peaks, int key);
