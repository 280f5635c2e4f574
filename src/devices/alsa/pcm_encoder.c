#include "devices/alsa/pcm_encoder.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

static const struct {
    size_t bytes;
    double full_scale;
} formats[PCM_FORMAT_COUNT] = {
    [PCM_FLOAT] = {4, 1.0},      [PCM_S32] = {4, 0x1p31}, [PCM_S24] = {4, 0x1p23},
    [PCM_S24_3LE] = {3, 0x1p23}, [PCM_S16] = {2, 0x1p15},
};

/* -144 dB: a tail this faint must not keep the dither's hiss going. */
static const float silence_peak = 0x1p-24f;

/* A full-period generator modulo 2^32. */
enum { DITHER_MULTIPLIER = 1664525, DITHER_INCREMENT = 1013904223 };

size_t pcm_frame_bytes(const PcmEncoder *encoder)
{
    return formats[encoder->format].bytes * encoder->channels;
}

static bool is_silent(const float *samples, uint32_t frames)
{
    for (uint32_t i = 0; i < frames; i++)
        if (fabsf(samples[i]) >= silence_peak)
            return false;
    return true;
}

static double next_uniform(PcmEncoder *encoder)
{
    encoder->dither_state = encoder->dither_state * DITHER_MULTIPLIER + DITHER_INCREMENT;
    return encoder->dither_state * 0x1p-32;
}

/* Triangular over two steps, which makes the error's mean and power independent of the signal. */
static double next_dither(PcmEncoder *encoder)
{
    double first = next_uniform(encoder);
    return first - next_uniform(encoder);
}

static double clip(double value, double low, double high)
{
    if (value > high)
        return high;
    if (value < low)
        return low;
    return isnan(value) ? 0.0 : value;
}

static void store(PcmFormat format, float sample, double dither, uint8_t *bytes)
{
    if (format == PCM_FLOAT) {
        float clipped = (float)clip(sample, -1.0, 1.0);
        memcpy(bytes, &clipped, sizeof clipped);
        return;
    }
    double scale = formats[format].full_scale;
    int32_t wide = (int32_t)lrint(clip(sample * scale + dither, -scale, scale - 1.0));
    if (format == PCM_S16) {
        int16_t narrow = (int16_t)wide;
        memcpy(bytes, &narrow, sizeof narrow);
    } else if (format == PCM_S24_3LE) {
        for (size_t i = 0; i < formats[format].bytes; i++)
            bytes[i] = (uint8_t)((uint32_t)wide >> (8 * i));
    } else {
        memcpy(bytes, &wide, sizeof wide);
    }
}

void pcm_encode(PcmEncoder *encoder, const float *left, const float *right, uint32_t frames, uint8_t *bytes)
{
    PcmFormat format = encoder->format;
    size_t frame_bytes = pcm_frame_bytes(encoder);
    bool dithered = format == PCM_S16 && !(is_silent(left, frames) && is_silent(right, frames));
    memset(bytes, 0, frames * frame_bytes);
    for (uint32_t i = 0; i < frames; i++, bytes += frame_bytes) {
        float first = encoder->channels == 1 ? 0.5f * (left[i] + right[i]) : left[i];
        store(format, first, dithered ? next_dither(encoder) : 0.0, bytes);
        if (encoder->channels > 1)
            store(format, right[i], dithered ? next_dither(encoder) : 0.0, bytes + formats[format].bytes);
    }
}
