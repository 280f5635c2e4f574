/* A tone on the left and then on the right, which no setting of the synth can silence. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* All zeros is at rest. */
typedef struct {
    atomic_bool is_asked_for; /* any thread sets it */
    bool is_playing;
    double time_s;
} TestTone;

/* Audio thread. A tone that is playing is not started again. */
void test_tone_add(TestTone *tone, float *left, float *right, uint32_t frames, uint32_t rate_hz);
