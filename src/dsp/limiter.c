#include "dsp/limiter.h"

#include "dsp/fastmath.h"

/* The hold outlasts half a cycle of the lowest notes, so that steady sound meets a steady gain. */
#define HOLD_S 0.05F
#define RELEASE_DB_PER_S 20.0F
#define HOLD_RENEWAL 0.95F

void limiter_init(Limiter *limiter, float rate_hz)
{
    *limiter = (Limiter){.peak = LIMITER_KNEE,
                         .release_per_frame = powf(10, -RELEASE_DB_PER_S / 20 / rate_hz),
                         .hold_frames = (int)(HOLD_S * rate_hz)};
}

/* Leaves the knee at unit slope and nears the ceiling without reaching it. */
static float bend(float peak)
{
    const float room = LIMITER_CEILING - LIMITER_KNEE;
    float excess = peak - LIMITER_KNEE;
    return LIMITER_KNEE + room * excess / (room + excess);
}

void limiter_process(Limiter *limiter, float *left, float *right, int frames)
{
    int is_over = limiter->peak > LIMITER_KNEE;
    for (int i = 0; i < frames; i++)
        is_over |= (fabsf(left[i]) > LIMITER_KNEE) | (fabsf(right[i]) > LIMITER_KNEE);
    if (!is_over)
        return;

    float peak = limiter->peak;
    int hold_left_frames = limiter->hold_left_frames;
    for (int i = 0; i < frames; i++) {
        float level = max_of(fabsf(left[i]), fabsf(right[i]));
        if (level > LIMITER_KNEE && level > HOLD_RENEWAL * peak)
            hold_left_frames = limiter->hold_frames;
        else if (hold_left_frames > 0)
            hold_left_frames--;
        else
            peak = max_of(peak * limiter->release_per_frame, LIMITER_KNEE);
        peak = max_of(peak, level);
        float gain = bend(peak) / peak;
        left[i] *= gain;
        right[i] *= gain;
    }
    limiter->peak = peak;
    limiter->hold_left_frames = hold_left_frames;
}
