/* How the partials and the noise between them change in time, a quarter of an octave at a time.
 * Any thread but the audio thread. */
#pragma once

#include "capture/extent.h"
#include "capture/tones.h"

enum { BANDS_PER_OCTAVE = 4, BANDS = 10 * BANDS_PER_OCTAVE, MOST_CELLS = 160 };

typedef enum { OF_TONES, OF_NOISE, BAND_KINDS } BandKind;

/* Cells are stretches of time, short where the note starts and where it is let go. */
typedef struct {
    double edges_s[MOST_CELLS + 1]; /* from the note's start */
    int count, held;                /* the cells from `held` on are the release */
} Cells;

typedef struct {
    Cells cells;
    double power[BAND_KINDS][BANDS][MOST_CELLS];
} Bands;

int band_of(double hz);

/* The band's lower edge, or with a fraction a place within it. */
double band_hz(double band);

static inline double cell_length_s(const Cells *cells, int cell)
{
    return cells->edges_s[cell + 1] - cells->edges_s[cell];
}

static inline double cell_time_s(const Cells *cells, int cell)
{
    return (cells->edges_s[cell + 1] + cells->edges_s[cell]) / 2;
}

/* False when memory runs out. */
bool bands_measure(const Clip *recording, FftPlans *plans, const Extent *extent, const Pitch *pitch,
                   const Tones *tones, Bands *bands);
