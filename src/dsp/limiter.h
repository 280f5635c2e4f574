/* The safety limiter: no latency, no effect under its knee, and never a sample over its ceiling.
 * Audio thread. */
#pragma once

#include "dsp/bus.h"

#define LIMITER_KNEE 0.708F    /* -3 dBFS */
#define LIMITER_CEILING 0.977F /* -0.2 dBFS */

typedef struct {
    float peak; /* follows the input up at once, holds, then falls back to the knee */
    float release_per_frame;
    int hold_frames;
    int hold_left_frames;
} Limiter;

void limiter_init(Limiter *limiter, float rate_hz);

/* `loudest` is the peak of these frames. Returns whether it has changed them. */
bool limiter_process(Limiter *limiter, Bus *bus, float loudest, int frames);
