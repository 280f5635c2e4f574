#include "devices/test_tone.h"

#include <math.h>

#define PITCH_HZ 440.0
#define PEAK 0.1
#define SIDE_S 0.6
#define FADE_S 0.02

void test_tone_add(TestTone *tone, float *left, float *right, uint32_t frames, uint32_t rate_hz)
{
    if (atomic_load_explicit(&tone->is_asked_for, memory_order_relaxed) &&
        atomic_exchange(&tone->is_asked_for, false) && !tone->is_playing) {
        tone->is_playing = true;
        tone->time_s = 0;
    }
    for (uint32_t frame = 0; tone->is_playing && frame < frames; frame++) {
        bool is_left = tone->time_s < SIDE_S;
        double since_s = is_left ? tone->time_s : tone->time_s - SIDE_S;
        double fade = fmin(1, fmin(since_s, SIDE_S - since_s) / FADE_S);
        (is_left ? left : right)[frame] += (float)(PEAK * fade * sin(2 * M_PI * PITCH_HZ * since_s));
        tone->time_s += 1.0 / rate_hz;
        tone->is_playing = tone->time_s < 2 * SIDE_S;
    }
}
