/* Finds how many voices there is time for. Audio thread. */
#pragma once

#include "params/params.h"

enum { GOVERNOR_WINDOWS = 3, FEWEST_GOVERNED_VOICES = 16 };

typedef struct {
    float ceiling; /* of voices */
    double busy_s, window_s;
    float loads[GOVERNOR_WINDOWS];
    double rest_s; /* while shed voices fade, and still cost */
} Governor;

static inline Governor governor_new(void)
{
    return (Governor){.ceiling = MAX_VOICES};
}

/* Takes what a block cost. A `max_load` of 0 lifts the ceiling. */
void governor_observe(Governor *governor, double busy_s, double block_s, int voices, float max_load);
