#include "tables/profile.h"

#include <math.h>

#define FLOOR_NEPERS 11.5 /* the skirts end at -100 dB */

void profile_init(Profile *profile, const LayerValues *values)
{
    int kind = (int)values->numbers[P_PAD_PROFILE];
    profile->reach = kind == PROFILE_GAUSS ? sqrt(FLOOR_NEPERS) : kind == PROFILE_SQUARE ? 1 : FLOOR_NEPERS;
    for (int i = 0; i <= PROFILE_STEPS; i++) {
        float x = (float)(profile->reach * fabs(2.0 * i / PROFILE_STEPS - 1));
        profile->amplitude[i] = kind == PROFILE_SQUARE ? 1 : expf(kind == PROFILE_GAUSS ? -x * x : -x);
    }

    double total = 0;
    profile->power_below[0] = 0;
    for (int i = 1; i <= PROFILE_STEPS; i++) {
        double middle = 0.5 * (profile->amplitude[i - 1] + profile->amplitude[i]);
        total += middle * middle;
        profile->power_below[i] = total;
    }
    for (int i = 1; i <= PROFILE_STEPS; i++)
        profile->power_below[i] /= total;
}
