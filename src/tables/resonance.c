#include "tables/resonance.h"

#include "dsp/fastmath.h"

enum { VOWEL_FORMANTS = 5, HZ = 0, DB = 1, WIDTH_HZ = 2 };

/* The usual formants of sung vowels, as tabulated for the CHANT synthesizer. */
static const float vowels[SINGERS_COUNT][VOWELS_COUNT - 1][VOWEL_FORMANTS][3] = {
    [SINGER_BASS] = {{{600, 0, 60}, {1040, -7, 70}, {2250, -9, 110}, {2450, -9, 120}, {2750, -20, 130}},
                     {{400, 0, 40}, {1620, -12, 80}, {2400, -9, 100}, {2800, -12, 120}, {3100, -18, 120}},
                     {{250, 0, 60}, {1750, -30, 90}, {2600, -16, 100}, {3050, -22, 120}, {3340, -28, 120}},
                     {{400, 0, 40}, {750, -11, 80}, {2400, -21, 100}, {2600, -20, 120}, {2900, -40, 120}},
                     {{350, 0, 40}, {600, -20, 80}, {2400, -32, 100}, {2675, -28, 120}, {2950, -36, 120}}},
    [SINGER_TENOR] = {{{650, 0, 80}, {1080, -6, 90}, {2650, -7, 120}, {2900, -8, 130}, {3250, -22, 140}},
                      {{400, 0, 70}, {1700, -14, 80}, {2600, -12, 100}, {3200, -14, 120}, {3580, -20, 120}},
                      {{290, 0, 40}, {1870, -15, 90}, {2800, -18, 100}, {3250, -20, 120}, {3540, -30, 120}},
                      {{400, 0, 40}, {800, -10, 80}, {2600, -12, 100}, {2800, -12, 120}, {3000, -26, 120}},
                      {{350, 0, 40}, {600, -20, 60}, {2700, -17, 100}, {2900, -14, 120}, {3300, -26, 120}}},
    [SINGER_ALTO] = {{{800, 0, 80}, {1150, -4, 90}, {2800, -20, 120}, {3500, -36, 130}, {4950, -60, 140}},
                     {{400, 0, 60}, {1600, -24, 80}, {2700, -30, 120}, {3300, -35, 150}, {4950, -60, 200}},
                     {{350, 0, 50}, {1700, -20, 100}, {2700, -30, 120}, {3700, -36, 150}, {4950, -60, 200}},
                     {{450, 0, 70}, {800, -9, 80}, {2830, -16, 100}, {3500, -28, 130}, {4950, -55, 135}},
                     {{325, 0, 50}, {700, -12, 60}, {2530, -30, 170}, {3500, -40, 180}, {4950, -64, 200}}},
    [SINGER_SOPRANO] =
        {{{800, 0, 80}, {1150, -6, 90}, {2900, -32, 120}, {3900, -20, 130}, {4950, -50, 140}},
         {{350, 0, 60}, {2000, -20, 100}, {2800, -15, 120}, {3600, -40, 150}, {4950, -56, 200}},
         {{270, 0, 60}, {2140, -12, 90}, {2950, -26, 100}, {3900, -26, 120}, {4950, -44, 120}},
         {{450, 0, 70}, {800, -11, 80}, {2830, -22, 100}, {3800, -22, 130}, {4950, -50, 135}},
         {{325, 0, 50}, {700, -16, 60}, {2700, -35, 170}, {3800, -40, 180}, {4950, -60, 200}}},
};

/* No two singers in a choir have quite the same formants. */
#define CHOIR_WIDENING 1.5F

bool resonance_is_used(const LayerValues *values)
{
    return list_length(values->lists[P_PAD_RESONANCE]) > 0 || values->numbers[P_PAD_VOWEL] != VOWEL_OFF;
}

Resonance resonance_of(const LayerValues *values, const TableModulation *modulation)
{
    const float *numbers = values->numbers;
    int vowel = (int)numbers[P_PAD_VOWEL];
    return (Resonance){
        values->lists[P_PAD_RESONANCE],
        vowel == VOWEL_OFF ? NULL : vowels[(int)numbers[P_PAD_SINGER]][vowel - VOWEL_A],
        numbers[P_PAD_RESONANCE_DEPTH],
        clamp(numbers[P_PAD_RESONANCE_SHIFT] + modulation->resonance_octaves, -8, 8),
        clamp(numbers[P_PAD_RESONANCE_WIDTH] * fast_exp2(modulation->resonance_width_octaves), 0.05F, 20)};
}

/* Straight in dB against octaves between the points, and level beyond them. */
static float curve_db(const NumberList *curve, float width, float hz)
{
    const float *point = curve->values;
    const float *last = point + curve->count - 2;
    float middle_hz = sqrtf(point[HZ] * last[HZ]);
    hz = middle_hz * powf(hz / middle_hz, 1 / width);
    if (hz <= point[HZ] || hz >= last[HZ])
        return hz <= point[HZ] ? point[DB] : last[DB];
    while (point[2 + HZ] < hz)
        point += 2;
    return lerp(point[DB], point[2 + DB], logf(hz / point[HZ]) / logf(point[2 + HZ] / point[HZ]));
}

/* The tabulated levels are those of the finished sound, so a saw's own slope is taken out. */
static float vowel_db(const float (*formants)[3], float width, float hz)
{
    float gain = 0;
    for (int i = 0; i < VOWEL_FORMANTS; i++) {
        float distance = (hz - formants[i][HZ]) / (formants[i][WIDTH_HZ] * CHOIR_WIDENING * width);
        gain += db_to_gain(formants[i][DB]) / (1 + distance * distance);
    }
    return 20 * log10f(gain * clamp(hz, formants[0][HZ], formants[VOWEL_FORMANTS - 1][HZ]) / formants[0][HZ] +
                       1e-10F);
}

float resonance_db(const Resonance *resonance, double hz)
{
    float moved_hz = (float)hz * exp2f(-resonance->shift_octaves);
    float db = list_length(resonance->curve) > 0 ? curve_db(resonance->curve, resonance->width, moved_hz) : 0;
    if (resonance->formants)
        db += vowel_db(resonance->formants, resonance->width, moved_hz);
    return resonance->depth * db;
}
