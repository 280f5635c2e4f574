#include "tables/oscillator.h"

static float base_harmonic(int wave, int n)
{
    if (wave == WAVE_SAW)
        return 1.0F / n;
    if (wave == WAVE_SINE || n % 2 == 0)
        return n == 1;
    return wave == WAVE_SQUARE ? 1.0F / n : (n % 4 == 1 ? 1.0F : -1.0F) / (n * n);
}

bool oscillator_harmonics(const LayerValues *values, FftPlans *plans, Harmonics *harmonics)
{
    (void)plans;
    *harmonics = (Harmonics){0};
    const NumberList *copies = values->lists[P_PAD_HARMONICS];
    for (int copy = 1; copy <= list_length(copies); copy++)
        for (int n = 1; n * copy <= MAX_HARMONICS; n++)
            harmonics->at[n * copy] +=
                copies->values[copy - 1] * base_harmonic((int)values->numbers[P_PAD_WAVE], n);
    return true;
}
