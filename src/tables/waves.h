/* One cycle of each base wave, and the warps that bend time within a cycle. Any thread. */
#pragma once

/* `x` runs from 0 to 1 through the cycle, and `shape` from 0 to 1. Not for the custom wave. */
float wave_at(int wave, float shape, float x);

/* Where a warp reads the cycle at time `x`. `params` points at the warp's type, which its depth, phase
 * and ratio follow. */
float warp_time(const float *params, float x);
