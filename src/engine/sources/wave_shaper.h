/* Shapes and folds a signal by reading it as a place in one cycle of a wave. Audio thread. */
#pragma once

#include "dsp/halfband.h"
#include "engine/sources/cycles.h"

#define wave_shaper_open PER_KERNEL(wave_shaper_open)
#define wave_shaper_run PER_KERNEL(wave_shaper_run)
#define wave_shaper_finish PER_KERNEL(wave_shaper_finish)

/* Shaping makes harmonics without end, so it runs at this many times the sample rate. */
enum { SHAPER_OVERSAMPLING = 4 };

typedef struct {
    int mode;           /* one of SHAPING_MODES */
    bool has_own_curve; /* else it reads the second wave */
    float dc;
    Halfband gentle, steep;
    float points[CURVE_POINTS + 1];
} WaveShaper;

/* `curve` is the layer's, and saves working the same one out for every note. */
void wave_shaper_open(WaveShaper *shaper, const float *params, ShapingCurve *curve);

/* `drive` is a gain. Both ramps run across the frames. */
void wave_shaper_run(const WaveShaper *shaper, const CycleReader *second, Ramp drive, Ramp amount,
                     float *samples, int frames);

/* Brings oversampled frames down to `frames`, and takes out the DC that shaping leaves. */
void wave_shaper_finish(WaveShaper *shaper, const float *oversampled, float cycles_per_frame, float *out,
                        int frames);
