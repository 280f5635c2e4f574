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

/* The gain for a curve that leaves the knee at unit slope, and nears the ceiling without reaching it. */
static Wide gain_for(Wide peak)
{
    const float room = LIMITER_CEILING - LIMITER_KNEE;
    Wide excess = peak - LIMITER_KNEE;
    return (LIMITER_KNEE + room * excess / (room + excess)) / peak;
}

static void follow(Limiter *limiter, const Bus *bus, float *peaks, int frames)
{
    Limiter now = *limiter;
    for (int i = 0; i < frames; i++) {
        float level = max_of(fabsf(bus->left[i]), fabsf(bus->right[i]));
        if (level > LIMITER_KNEE && level > HOLD_RENEWAL * now.peak)
            now.hold_left_frames = now.hold_frames;
        else if (now.hold_left_frames > 0)
            now.hold_left_frames--;
        else
            now.peak = max_of(now.peak * now.release_per_frame, LIMITER_KNEE);
        peaks[i] = now.peak = max_of(now.peak, level);
    }
    *limiter = now;
}

bool limiter_process(Limiter *limiter, Bus *bus, float loudest, int frames)
{
    if (limiter->peak <= LIMITER_KNEE && loudest <= LIMITER_KNEE)
        return false;
    float peaks[TICK_FRAMES];
    for (int i = 0; i < TICK_FRAMES; i++)
        peaks[i] = limiter->peak;
    if (loudest <= HOLD_RENEWAL * limiter->peak && limiter->hold_left_frames >= frames)
        limiter->hold_left_frames -= frames;
    else
        follow(limiter, bus, peaks, frames);
    for (int i = 0; i < frames; i += WIDE_LANES) {
        Wide gain = gain_for(wide_load(peaks + i));
        *(Wide *)(bus->left + i) *= gain;
        *(Wide *)(bus->right + i) *= gain;
    }
    return true;
}
