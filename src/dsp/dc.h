/* Takes the DC out of a pitched signal. Audio thread. */
#pragma once

#include "dsp/fastmath.h"

/* A high-pass three octaves under the note: it costs the fundamental 0.07 dB, and settles within a few
 * periods on every key. `cycles_per_frame` is the note's frequency. */
static inline void dc_remove(float *state, float cycles_per_frame, float *samples, int frames)
{
    float turn = PI_F / 8 * min_of(cycles_per_frame, 0.5F), gain = 1 / (1 + turn);
    float kept = (1 - turn) * gain, taken = 1 - kept, low = *state;
    for (int i = 0; i < frames; i++) {
        float sample = samples[i];
        samples[i] = (sample - low) * gain;
        low = low * kept + sample * taken;
    }
    *state = low;
}
