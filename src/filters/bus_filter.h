/* One filter section on a stereo bus. Audio thread. */
#pragma once

#include "dsp/bus.h"
#include "filters/filter.h"
#include "filters/response.h"

/* Ramps to a response across the coming tick. `cutoff` is in cycles per frame. */
void bus_filter_aim(SvfSection *section, SvfResponse response, float cutoff, bool is_new);

void bus_filter_run(SvfSection *section, Bus *bus, int frames);

/* Any filter at all. */
void bus_filter_run_whole(Filter *filter, Bus *bus, LaneBlock *signal, FilterScratch *scratch, int frames);

/* A high-pass and a low-pass. The low-pass opens fully on the way from 20 to 40 kHz. */
typedef struct {
    SvfSection high, low;
} Band;

void band_aim(Band *band, float highpass_hz, float lowpass_hz, float frame_s, bool is_new);
void band_run(Band *band, Bus *bus, int frames);

static inline float lowpass_share(float hz)
{
    return clamp(2 - hz / 20000, 0, 1);
}
