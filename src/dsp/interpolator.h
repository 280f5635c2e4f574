/* The two interpolators that read tables. Any thread.
 *
 * The long one has six points. Its weights are quintic polynomials, fitted by reweighted least squares to
 * keep the images of every frequency up to a quarter of the table's rate under -104 dB. The short one is the
 * cubic O-MOMS of Blu, Thevenaz and Unser. It has four points, and is as clean only on a dull table. Neither
 * spends anything on a flat pass band, because the table builder undoes the droop. */
#pragma once

#include "dsp/fastmath.h"

typedef enum { INTERPOLATOR_LONG, INTERPOLATOR_SHORT, INTERPOLATOR_COUNT } InterpolatorId;

/* The long one's. The short one has the middle taps of these. */
enum { INTERPOLATOR_TAPS = 6, INTERPOLATOR_TAPS_BEFORE = 2, INTERPOLATOR_TERMS = 6 };

#define INTERPOLATOR_BAND 0.25 /* cycles per table frame */

/* Row t weighs tap 3 + t as a polynomial in z, the position's fraction less one half. Tap 2 - t has the
 * same weight at -z. */
static const float interpolator_polynomials[INTERPOLATOR_COUNT][INTERPOLATOR_TAPS / 2][INTERPOLATOR_TERMS] = {
    [INTERPOLATOR_LONG] =
        {{0.40197541F, 0.274037207F, -0.18739622F, -0.157194065F, 0.0374423249F, 0.0497218937F},
         {0.0953643308F, 0.217881829F, 0.155909159F, -0.00477235412F, -0.0553070963F, -0.0226782858F},
         {0.00265978218F, 0.0144719986F, 0.0315062832F, 0.0343121627F, 0.0177747854F, 0.00338915863F}},
    [INTERPOLATOR_SHORT] = {{157 / 336.0F, 31 / 56.0F, -1 / 4.0F, -1 / 2.0F},
                            {11 / 336.0F, 25 / 168.0F, 1 / 4.0F, 1 / 6.0F}},
};

/* Each has as many terms as taps. */
static inline int interpolator_taps(InterpolatorId id)
{
    return id == INTERPOLATOR_LONG ? INTERPOLATOR_TAPS : 4;
}

static inline float interpolator_weight(InterpolatorId id, int tap, float fraction)
{
    int half = INTERPOLATOR_TAPS / 2;
    const float *terms = interpolator_polynomials[id][tap >= half ? tap - half : half - 1 - tap];
    float z = tap >= half ? fraction - 0.5F : 0.5F - fraction;
    float weight = 0;
    for (int term = INTERPOLATOR_TERMS - 1; term >= 0; term--)
        weight = weight * z + terms[term];
    return weight;
}

/* The gain at a frequency in cycles per table frame. The images are so faint that the gain at any one
 * fraction is the gain at all, and at one half the taps pair up into three cosines. */
static inline float interpolator_gain(InterpolatorId id, float frequency)
{
    const float(*rows)[INTERPOLATOR_TERMS] = interpolator_polynomials[id];
    float cos1 = sine_quarter(0.25F - 0.5F * frequency);
    float twice_cos2 = 4 * cos1 * cos1 - 2;
    float cos3 = twice_cos2 * cos1 - cos1;
    float cos5 = twice_cos2 * cos3 - cos1;
    return 2 * (rows[0][0] * cos1 + rows[1][0] * cos3 + rows[2][0] * cos5);
}

/* A close bound on the power of the short one's images, over that of a frequency within the band. */
static inline double interpolator_short_impurity(double frequency)
{
    double square = frequency * frequency, fourth = square * square;
    return fourth * fourth * (0.1 + 11 * square + 500 * fourth);
}
