/* A layer's spectrum, and the response of a filter or an effect, worked out by the code that plays them, for
 * drawing. Control thread. */
#pragma once

#include "params/params.h"
#include "tables/fft.h"

enum { CURVE_LOW_HZ = 20, CURVE_HIGH_HZ = 20000, DRAWN_POINTS = 512 };

/* Room for levels in dB, evenly spaced in pitch from the one frequency to the other. */
typedef struct {
    float *db;
    int count;
    uint32_t rate_hz;
} Curve;

double curve_hz_at(Curve curve, double point);

/* A pad table's spectrum, relative to its strongest bin. `pitch` is the sounding one, in octaves above A4.
 * False when memory runs out. */
bool curve_of_spectrum(const LayerValues *values, float pitch, FftPlans *plans, Curve curve);

/* The gain of a layer's or an oscillator's filter, for a key's pitch and a level of its envelope. */
void curve_of_filter(const LayerValues *values, float pitch, float level, Curve curve);

/* The gain of an effect whose kind has `gain_at`, with its mix and level. A send has no dry sound. Takes the
 * lists over. False when memory runs out. */
bool curve_of_effect(const EffectValues *values, bool is_send, Curve curve);
