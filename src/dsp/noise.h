/* White and pink noise, a tick at a time, with an RMS of 1. Audio thread. */
#pragma once

#include "dsp/kernel.h"
#include "dsp/quad.h"
#include "dsp/random.h"

static inline void noise_white(Random *random, float out[TICK_FRAMES])
{
    uint32_t key = (uint32_t)random_next(random);
    for (uint32_t i = 0; i < TICK_FRAMES; i++)
        out[i] = (float)(int32_t)random_scramble(key + i) * (1.7320508F * 0x1p-31F);
}

/* Low-passes two octaves apart, each 6 dB under the last, add up to a slope of 3 dB an octave. */
enum { PINK_POLES = 8 };

typedef struct {
    Quad poles[PINK_POLES / 4], gains[PINK_POLES / 4];
} PinkFilter;

static inline PinkFilter noise_pink_filter(float frame_s)
{
    float poles[PINK_POLES], gains[PINK_POLES], power = 0;
    for (int k = 0; k < PINK_POLES; k++) {
        poles[k] = fast_exp2(-2 * PI_F * (float)M_LOG2E * 9 * (float)(1 << 2 * k) * frame_s);
        gains[k] = (1 - poles[k]) / (float)(1 << k);
    }
    for (int j = 0; j < PINK_POLES; j++)
        for (int k = 0; k < PINK_POLES; k++)
            power += gains[j] * gains[k] / (1 - poles[j] * poles[k]);
    PinkFilter filter;
    for (int k = 0; k < PINK_POLES; k++) {
        filter.poles[k / 4][k % 4] = poles[k];
        filter.gains[k / 4][k % 4] = gains[k] / sqrtf(power);
    }
    return filter;
}

static inline void noise_make_pink(const PinkFilter *filter, Quad states[PINK_POLES / 4], float *samples,
                                   int frames)
{
    Quad low = states[0], high = states[1];
    for (int i = 0; i < frames; i++) {
        low = low * filter->poles[0] + filter->gains[0] * samples[i];
        high = high * filter->poles[1] + filter->gains[1] * samples[i];
        Quad sum = low + high;
        samples[i] = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
    states[0] = low;
    states[1] = high;
}
