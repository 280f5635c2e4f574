/* Tables of one band-limited cycle, for the sources that are oscillators. Builder threads, unless noted.
 *
 * Such a table has `half_frames` points to a cycle, a power of two, and `cycles` versions of it one after
 * another, each followed by its first point again. Their RMS is TABLE_RMS before the band limit. */
#pragma once

#include "tables/builder.h"

enum { MAX_CYCLE_POINTS = 1 << 14, PHASE_DRAWS = 4, LEVEL_DRAWS = 16 };

/* The images that interpolation may leave, as a share of the power: -78 dB. */
#define IMAGE_POWER 1.6e-8

/* Control thread. Writes what the store needs to make cycles from an oscillator's rows, which start at
 * `wave`. The lists are borrowed. `resonance` is an additive layer's values, or NULL. */
void cycle_recipe(const LayerValues *values, int wave, const LayerValues *resonance, float harmonic_random,
                  LayerValues *recipe);

/* How many lie within the band limit. */
int cycle_harmonic_count(const LayerValues *recipe, const TableOrder *order);

/* Control thread. Gives each version of the recipe's cycle its own levels: each harmonic's is scaled by a
 * random share to this power, or with `is_comb` by the sine of a random angle times its number. */
void cycle_vary_levels(LayerValues *recipe, float power, bool is_comb);

/* NULL when memory runs out. */
Table *cycle_make_table(Workspace *workspace, const LayerValues *recipe, const TableOrder *order);
