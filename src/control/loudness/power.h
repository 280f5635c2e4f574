/* Sound as its mean power in each semitone and each slice of time, which is all that an estimate of loudness
 * needs. Control thread. */
#pragma once

#include "filters/filter.h"

/* A band's number is that of the MIDI key at its pitch, and the last lies at 20 kHz. */
enum { POWER_BANDS = 136, A4_BAND = 69, POWER_SLICES = 30 };

#define SLICE_S 0.2F
#define MODEL_RATE_HZ 48000.0F

typedef struct {
    float bands[POWER_BANDS];
} PowerSlice;

typedef struct {
    PowerSlice slices[POWER_SLICES];
} PowerMap;

float power_sum(const PowerSlice *slice);

/* The gains are of power, here and throughout the folder. */
void power_scale(PowerSlice *slice, float gain);
void power_add(PowerSlice *to, const PowerSlice *from, float gain);
void power_add_map(PowerMap *to, const PowerMap *from, float gain);

/* Through `stages` equal sections. */
void power_respond(PowerSlice *slice, SvfResponse response, float hz, int stages);

/* Through any filter. `params` and `lists` point at its first parameter. */
void power_filter(PowerSlice *slice, const float *params, NumberList *const *lists, float cutoff_hz);

static inline float square(float value)
{
    return value * value;
}
