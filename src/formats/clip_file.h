/* Reads a recording of a note from any file that libsndfile knows. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/report.h"

enum {
    CLIP_MAX_S = 60,
    CLIP_MAX_FRAMES = CLIP_MAX_S * 192000,
    CLIP_MAX_BYTES = 256 << 20,
    CLIP_MIN_RATE_HZ = 2000,
    CLIP_MAX_RATE_HZ = 768000,
    CLIP_MAX_CHANNELS = 2,
};

typedef struct {
    float *samples[CLIP_MAX_CHANNELS];
    int channels;
    size_t frames;
    double rate_hz;
} Clip;

/* Of a file with more channels, the two loudest are kept. A failure is reported, and leaves it empty. */
bool clip_read(const char *path, Clip *recording, const Reporter *reporter);

/* Makes a silent one. False when memory runs out. */
bool clip_new(Clip *recording, int channels, size_t frames, double rate_hz);
void clip_free(Clip *recording);
