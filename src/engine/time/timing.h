/* The engine's time, as every block of it needs to know it. Audio thread. */
#pragma once

#include "dsp/kernel.h"

/* After waiting this long for a patch or a table, the sound carries on with what there is. */
#define LONGEST_WAIT_S 5.0F

typedef struct {
    uint64_t frame;       /* the next one to be rendered */
    uint64_t late_frames; /* for how long the event being acted on has waited for a patch */
    float rate_hz;
    float frame_s;
    float tick_s;
    float glide_share; /* of its remaining way that a smoothed value covers in a tick */
    float tempo_bpm;
    uint32_t epoch; /* rises at each event or command that may change a controller or a setting */
    const struct Offsets *offsets; /* as they stand at this frame */
} Timing;

/* The frame for which the event being acted on was meant. */
static inline uint64_t event_frame(const Timing *timing)
{
    return timing->frame - timing->late_frames;
}

static inline int frames_left_in_tick(uint64_t frame)
{
    return TICK_FRAMES - (int)(frame % TICK_FRAMES);
}
