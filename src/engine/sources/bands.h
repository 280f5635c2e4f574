/* Chains of band-passes that noise rings, side by side in vector lanes, for both channels. Audio thread.
 * Before its weight, each band has an RMS of 1. */
#pragma once

#include "dsp/bus.h"
#include "dsp/per_kernel.h"
#include "dsp/quad.h"
#include "dsp/random.h"
#include "params/params.h"

#define band_start PER_KERNEL(band_start)
#define bands_tune PER_KERNEL(bands_tune)
#define bands_render PER_KERNEL(bands_render)

enum { BAND_LANES = 4 };

typedef struct {
    Quad band[2], low[2]; /* left and right */
} BandState;

/* All zeros is silent. The caller sets the first four members, and then tunes the group. */
typedef struct {
    Quad ratio, log_ratio; /* to the fundamental; the second in octaves */
    Quad width, level;
    Quad turn, skew, damping, input_gain;
    Quad weight, weight_goal;
    BandState states[MAX_FILTER_STAGES];
} BandGroup;

typedef struct {
    float fundamental_hz, offset_hz;
    float width_octaves, width_scale; /* of one stage at 1 kHz, and its exponent */
    float widening;                   /* a factor that acts after the limit on the width */
} BandTuning;

/* Fills one lane's stages, before it is tuned. `start` is one of BAND_STARTS. */
void band_start(BandGroup *group, int lane, int stages, int start, float amplitude, bool is_stereo,
                Random *random);

void bands_tune(BandGroup *group, const BandTuning *tuning, int stages, float rate_hz);

/* Sums the groups into `out`. Each weight covers `glide_share` of the way to its goal. */
void bands_render(BandGroup *const *groups, int count, int stages, bool is_stereo, float glide_share,
                  Random *random, Bus *out, int frames);
