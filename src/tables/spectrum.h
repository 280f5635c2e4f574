/* Spreads partials over the bins of one long spectrum. Builder threads. */
#pragma once

#include "tables/partials.h"

typedef struct {
    double fundamental_bin;
    int bins; /* partials centred at or above this are left out */
    /* Moves each narrow partial to an even bin. An odd bin is inverted in the right channel, so a partial
     * that lived in one would vanish from a mono sum. */
    bool keeps_mono;
} SpectrumGrid;

/* The floats that spectrum_fill() needs: the result, and its working space after that. */
size_t spectrum_floats(const SpectrumGrid *grid);

/* Leaves the amplitude of each bin in `amplitudes`, at no particular scale. */
void spectrum_fill(const LayerValues *values, const Partials *partials, const SpectrumGrid *grid,
                   float *amplitudes);
