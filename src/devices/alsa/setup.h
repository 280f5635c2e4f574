/* Opens an ALSA playback device, and agrees on a format, rate and period with it. Control thread. */
#pragma once

#include <alsa/asoundlib.h>
#include <stdbool.h>

#include "devices/alsa/pcm_encoder.h"
#include "devices/audio_output.h"

typedef struct {
    snd_pcm_t *pcm; /* Non-blocking and prepared. It starts by itself once its buffer is full. */
    bool mapped;    /* It takes snd_pcm_mmap_writei(), not snd_pcm_writei(). */
    PcmEncoder encoder;
    const char *format_name;
    uint32_t rate_hz;
    uint32_t block_frames;
    uint32_t buffer_frames;
} AlsaSetup;

/* The buffer is three blocks long. Where that is under `least_buffer_frames`, the blocks are made longer, or
 * failing that more. */
bool alsa_setup_open(AlsaSetup *setup, const AudioRequest *request, uint32_t least_buffer_frames, Text *why);
