/* Doubles or halves the sample rate, with two chains of all-passes that together make an elliptic half-band
 * filter. Audio thread. */
#pragma once
#include "dsp/quad.h"

enum { HALFBAND_STEEP = 8, HALFBAND_GENTLE = 4 };

/* Steep, for the step next to the base rate: -100 dB from 0.545 of that rate. Gentle, for the others. */
static const float halfband_steep[HALFBAND_STEEP] = {0.038059051F, 0.141739220F, 0.285516810F, 0.441572773F,
                                                     0.589937977F, 0.721787864F, 0.837829979F, 0.945517473F};
static const float halfband_gentle[HALFBAND_GENTLE] = {0.044941282F, 0.178824723F, 0.405337686F,
                                                       0.753532148F};

typedef struct {
    Quad past[HALFBAND_STEEP + 2];
} Halfband;

/* Section i takes its input from place i, and leaves its output in place i + 2. */
static inline void halfband_run(Halfband *filter, int sections, Quad pair[2])
{
    const float *gains = sections == HALFBAND_STEEP ? halfband_steep : halfband_gentle;
    for (int i = 0; i < sections; i++) {
        Quad output = (pair[i % 2] - filter->past[i + 2]) * gains[i] + filter->past[i];
        filter->past[i] = pair[i % 2];
        pair[i % 2] = output;
    }
    filter->past[sections] = pair[0];
    filter->past[sections + 1] = pair[1];
}

/* Four signals at once, in place. */
static inline void halfband_down(Halfband *state, int sections, Quad *frames, int out_frames)
{
    Halfband filter = *state;
    for (int i = 0; i < out_frames; i++) {
        Quad pair[2] = {frames[2 * i + 1], frames[2 * i]};
        halfband_run(&filter, sections, pair);
        frames[i] = (pair[0] + pair[1]) * 0.5F;
    }
    *state = filter;
}

/* For a stereo signal, with left and right side by side. Both chains then fit in one quad, which holds two
 * frames at the higher rate. */
typedef struct {
    Quad past[HALFBAND_STEEP / 2 + 1];
} StereoHalfband;

/* `first_chain` is the one for the earlier frame. A section waits only one step for its own last result. */
static inline Quad stereo_halfband_run(StereoHalfband *filter, int sections, int first_chain, Quad signal)
{
    const float *gains = sections == HALFBAND_STEEP ? halfband_steep : halfband_gentle;
    for (int i = 0; i < sections / 2; i++) {
        float first = gains[2 * i + first_chain], second = gains[2 * i + 1 - first_chain];
        Quad gain = {first, first, second, second};
        Quad output = (filter->past[i] + gain * signal) - gain * filter->past[i + 1];
        filter->past[i] = signal;
        signal = output;
    }
    return filter->past[sections / 2] = signal;
}

static inline void stereo_halfband_up(StereoHalfband *state, int sections, const float *in, float *out,
                                      int in_frames)
{
    StereoHalfband filter = *state;
    for (int i = 0; i < in_frames; i++)
        *(Quad *)(out + 4 * i) = stereo_halfband_run(&filter, sections, 0, quad_load_pair(in + 2 * i));
    *state = filter;
}

/* In place. It leaves the signal twice as loud. */
static inline void stereo_halfband_down(StereoHalfband *state, int sections, float *pairs, int out_frames)
{
    StereoHalfband filter = *state;
    for (int i = 0; i < out_frames; i++) {
        Quad chains = stereo_halfband_run(&filter, sections, 1, *(const Quad *)(pairs + 4 * i));
        quad_store_pair(pairs + 2 * i, chains + QUAD_SHUFFLE(chains, chains, 2, 3, 2, 3), 0);
    }
    *state = filter;
}
