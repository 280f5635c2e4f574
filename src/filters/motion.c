#include "filters/motion.h"

#define LAG_FEEDBACK 0.07F /* around the two poles, which shortens the tail */
#define LOWEST_HZ 0.1F
#define FASTEST_SURGE 0.1F /* of the ringing's power, in a frame */
#define LARGEST_STATE 100.0F

float motion_lag(CutoffMotion *motion, float aim_hz, float from_hz, float lags)
{
    if (motion->aim_hz == 0) {
        motion->aim_hz = aim_hz;
        motion->first_hz = motion->second_hz = from_hz > 0 ? from_hz : aim_hz;
    }
    /* Each pole follows the mean of its input over the step. */
    float turn = lags * 2 / (1 + LAG_FEEDBACK), share = min_of(1, turn / (1 + turn / 2));
    float mean_hz = (motion->aim_hz + aim_hz) / 2, before_hz = motion->first_hz;
    motion->aim_hz = aim_hz;
    motion->first_hz += share * (mean_hz + LAG_FEEDBACK * (mean_hz - motion->second_hz) - before_hz);
    motion->second_hz += share * ((before_hz + motion->first_hz) / 2 - motion->second_hz);
    return max_of(motion->second_hz, LOWEST_HZ);
}

static bool may_swell(const Filter *filter)
{
    float largest = 0;
    for (int stage = 0; stage < filter->stage_count; stage++)
        for (int i = 0; i < 4; i++)
            largest = max_of(largest, fabsf(filter->stages[stage].state[i / 2][i % 2]));
    return largest < LARGEST_STATE;
}

/* In direct form the ringing's power goes as the cosecant. Here it loses damping / cosecant of itself in a
 * frame, so a change of damping does the same. That can feed the filter, so it stops well short of harm. */
void motion_aim_surging(CutoffMotion *motion, Filter *filter, int count, SvfResponse response, float cutoff,
                        float per_frame)
{
    float cosecant = 1 / sine_wave(clamp(cutoff, 1e-4F, 0.45F));
    if (cosecant != motion->cosecant && filter->stage_count > 0 && motion->cosecant > 0 &&
        may_swell(filter)) {
        float limit = FASTEST_SURGE * cosecant;
        float change = clamp((motion->cosecant - cosecant) * per_frame, -limit, limit);
        response.damping += change;
        response.band += response.high * change;
    }
    motion->cosecant = cosecant;
    filter_aim_stages(filter, count, &response, cutoff, per_frame);
}
