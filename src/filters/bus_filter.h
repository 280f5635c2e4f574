/* Filter sections on a stereo bus. Audio thread. */
#pragma once

#include "dsp/bus.h"
#include "dsp/per_kernel.h"
#include "filters/filter.h"
#include "filters/response.h"

#define bus_filter_aim PER_KERNEL(bus_filter_aim)
#define bus_filter_run PER_KERNEL(bus_filter_run)
#define bus_filter_run_whole PER_KERNEL(bus_filter_run_whole)
#define band_aim PER_KERNEL(band_aim)
#define band_run PER_KERNEL(band_run)

/* Ramps to a response across the coming tick. `cutoff` is in cycles per frame. */
void bus_filter_aim(SvfSection *section, SvfResponse response, float cutoff, bool is_new);

/* Whether a section has arrived, so that aiming it at the same again would change nothing. */
static inline bool bus_filter_is_steady(const SvfSection *section)
{
    bool moves = false;
    for (int i = 0; i < SVF_COEFFICIENTS; i++)
        moves |= section->delta[i] != 0;
    return !moves;
}

/* Sections in series. The two sides may have the same ones. */
void bus_filter_run(SvfSection *const *left, SvfSection *const *right, int count, Bus *bus, int frames);

/* Any filter at all: the same for both sides, or two of one kind. */
void bus_filter_run_whole(Filter *left, Filter *right, Bus *bus, int frames);

/* A high-pass and a low-pass. The low-pass opens fully on the way from 20 to 40 kHz. */
typedef struct {
    SvfSection high, low;
    float highpass_hz, lowpass_hz;
} Band;

void band_aim(Band *band, float highpass_hz, float lowpass_hz, float frame_s, bool is_new);
void band_run(Band *band, Bus *bus, int frames);

static inline float lowpass_share(float hz)
{
    return clamp(2 - hz / 20000, 0, 1);
}
