/* The gains that depend on a partial's frequency: the drawn curve and the vowel. Builder threads. */
#pragma once

#include "tables/recipe.h"

typedef struct {
    const NumberList *curve;
    const float (*formants)[3]; /* NULL when there is no vowel */
    float depth, shift_octaves, width;
} Resonance;

bool resonance_is_used(const LayerValues *values);
Resonance resonance_of(const LayerValues *values, const TableModulation *modulation);
float resonance_db(const Resonance *resonance, double hz);
