/* The safety limiter: no latency, no effect under its knee, and never a sample over its ceiling.
 * Audio thread. */
#pragma once

#define LIMITER_KNEE 0.708F    /* -3 dBFS */
#define LIMITER_CEILING 0.977F /* -0.2 dBFS */

typedef struct {
    float peak; /* follows the input up at once, holds, then falls back to the knee */
    float release_per_frame;
    int hold_frames;
    int hold_left_frames;
} Limiter;

void limiter_init(Limiter *limiter, float rate_hz);
void limiter_process(Limiter *limiter, float *left, float *right, int frames);
