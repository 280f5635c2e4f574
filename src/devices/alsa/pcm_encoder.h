/* Turns a stereo block into a sound card's interleaved samples. Audio thread. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Best first. All but PCM_S24_3LE are in the processor's byte order; PCM_S24 sits low in four bytes. */
typedef enum { PCM_FLOAT, PCM_S32, PCM_S24, PCM_S24_3LE, PCM_S16, PCM_FORMAT_COUNT } PcmFormat;

typedef struct {
    PcmFormat format;
    uint32_t channels; /* One takes the mean of left and right. Those after the second are silent. */
    uint32_t dither_state;
} PcmEncoder;

size_t pcm_frame_bytes(const PcmEncoder *encoder);

/* Clips at full scale. PCM_S16 is dithered, except in blocks that are silent. */
void pcm_encode(PcmEncoder *encoder, const float *left, const float *right, uint32_t frames, uint8_t *bytes);
