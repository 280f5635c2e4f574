/* How a voice's filter answers a moving cutoff: late, and with a swell. Audio thread. */
#pragma once

#include "filters/filter.h"

/* Start it at zero. */
typedef struct {
    float aim_hz, first_hz,
        second_hz;  /* the lag's input and its two poles; it starts anew if the input is 0 */
    float cosecant; /* of the angle by which the cutoff turns in a frame */
} CutoffMotion;

/* The cutoff that trails `aim_hz`, after a step of `lags` times the lag. It sets off from `from_hz`, or if
 * that is 0 from its first aim. */
float motion_lag(CutoffMotion *motion, float aim_hz, float from_hz, float lags);

/* As filter_aim_stages(), but what is ringing in the filter changes in level as it would in direct form. */
void motion_aim_surging(CutoffMotion *motion, Filter *filter, int count, SvfResponse response, float cutoff,
                        float per_frame);
