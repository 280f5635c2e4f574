/* Feeds an open ALSA device, and gets it going again after an underrun. Audio thread. */
#pragma once

#include "base/worker.h"
#include "devices/alsa/setup.h"
#include "devices/alsa/underruns.h"

/* Only what is atomic may be touched while the worker runs. */
typedef struct {
    AlsaSetup setup;
    Renderer *renderer;
    Worker worker;
    atomic_int error; /* What ended the audio thread. */
    atomic_bool needs_longer_buffer;
    Underruns underruns;
    bool is_recovering; /* The device has taken nothing since its last underrun. */
    uint32_t unwritten_frames;
    float left[PADLOOM_MAX_BLOCK_FRAMES];
    float right[PADLOOM_MAX_BLOCK_FRAMES];
    uint8_t encoded[]; /* A block of the setup's. */
} AlsaStream;

/* The worker's function. */
void alsa_stream_run(void *user);
