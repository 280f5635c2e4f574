/* The six-point interpolator that reads tables. Any thread.
 *
 * Its weights are quintic polynomials, fitted by reweighted least squares to keep the images of every
 * frequency up to a quarter of the table's rate under -104 dB. The fit spends nothing on a flat pass
 * band, because the table builder undoes the droop. */
#pragma once

#include "dsp/fastmath.h"

enum { INTERPOLATOR_TAPS = 6, INTERPOLATOR_TAPS_BEFORE = 2, INTERPOLATOR_TERMS = 6 };

#define INTERPOLATOR_BAND 0.25 /* cycles per table frame */

/* Row t weighs tap 3 + t as a polynomial in z, the position's fraction less one half. Tap 2 - t has the
 * same weight at -z. */
static const float interpolator_polynomials[INTERPOLATOR_TAPS / 2][INTERPOLATOR_TERMS] = {
    {0.40197541F, 0.274037207F, -0.18739622F, -0.157194065F, 0.0374423249F, 0.0497218937F},
    {0.0953643308F, 0.217881829F, 0.155909159F, -0.00477235412F, -0.0553070963F, -0.0226782858F},
    {0.00265978218F, 0.0144719986F, 0.0315062832F, 0.0343121627F, 0.0177747854F, 0.00338915863F},
};

static inline float interpolator_weight(int tap, float fraction)
{
    int half = INTERPOLATOR_TAPS / 2;
    const float *terms = interpolator_polynomials[tap >= half ? tap - half : half - 1 - tap];
    float z = tap >= half ? fraction - 0.5F : 0.5F - fraction;
    float weight = 0;
    for (int term = INTERPOLATOR_TERMS - 1; term >= 0; term--)
        weight = weight * z + terms[term];
    return weight;
}

/* The gain at a frequency in cycles per table frame. The images are so faint that the gain at any one
 * fraction is the gain at all, and at one half the taps pair up into three cosines. */
static inline float interpolator_gain(float frequency)
{
    float cos1 = sine_quarter(0.25F - 0.5F * frequency);
    float twice_cos2 = 4 * cos1 * cos1 - 2;
    float cos3 = twice_cos2 * cos1 - cos1;
    float cos5 = twice_cos2 * cos3 - cos1;
    return 2 * (interpolator_polynomials[0][0] * cos1 + interpolator_polynomials[1][0] * cos3 +
                interpolator_polynomials[2][0] * cos5);
}
