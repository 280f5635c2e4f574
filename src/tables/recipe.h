/* All that decides a layer's tables. Control and builder threads. */
#pragma once

#include "params/params.h"

/* What controllers add to a recipe while playing; all zeros is nothing. */
typedef struct {
    float bandwidth_octaves;
    float bandwidth_key_track; /* octaves for each octave above A4 */
    float resonance_octaves;
    float resonance_width_octaves;
} TableModulation;

/* A copy of the pad source's TABLE parameters, and perhaps a wavetable. Only `references` ever changes. */
typedef struct {
    LayerValues values;
    LayerValues second; /* if `values` has a second spectrum, that as the first; its lists are borrowed */
    uint64_t hash;
    int references;
} Recipe;

/* As cycle.h makes them. */
static inline bool recipe_is_of_cycles(const LayerValues *recipe)
{
    return recipe->numbers[P_PAD_BANDWIDTH] == 0;
}

/* Writes the values with the second spectrum in place of the first, borrowing the lists. Returns whether the
 * two differ. */
bool recipe_second_spectrum(const LayerValues *values, LayerValues *second);

/* NULL when memory runs out. */
Recipe *recipe_new(const LayerValues *values);

/* Drops a reference, and frees the recipe with its last. Accepts NULL. */
void recipe_release(Recipe *recipe);

/* Folds floats into a hash. */
uint64_t recipe_hash_floats(uint64_t hash, const float *numbers, size_t count);
