/* The shape into which a partial is spread, against distance from its centre in half-widths.
 * Builder threads. */
#pragma once

#include "params/params.h"

enum { PROFILE_STEPS = 4096 };

typedef struct {
    double reach;  /* it is zero beyond this distance */
    double detail; /* the size of its finest feature */
    float amplitude[PROFILE_STEPS + 1];
    double amplitude_below[PROFILE_STEPS + 1]; /* over the root of the whole power */
    double power_below[PROFILE_STEPS + 1];     /* rises from 0 to 1 */
} Profile;

/* For the profiles that have an area: not `single` or `detuned`. */
void profile_init(Profile *profile, const LayerValues *values);

/* Its height at a place from -1 to 1 in a span that reaches so many half-widths. Any thread. */
float profile_at(const float *numbers, float place, float reach);

static inline double profile_step_at(const Profile *profile, double distance)
{
    return (distance / profile->reach + 1) * (PROFILE_STEPS / 2.0);
}

static inline float profile_amplitude(const Profile *profile, double step)
{
    if (step < 0 || step >= PROFILE_STEPS)
        return 0;
    const float *at = &profile->amplitude[(int)step];
    return at[0] + (at[1] - at[0]) * (float)(step - (int)step);
}
