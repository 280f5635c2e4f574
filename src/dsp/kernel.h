/* The per-sample work of a voice, done for a batch of voices side by side in vector lanes. Audio thread.
 *
 * Each voice owns its state. A kernel call gathers that state into lanes, runs for up to one tick and
 * puts it back. Every value moves by a per-frame delta, so a span gives the same samples however it is
 * cut into calls. */
#pragma once

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    TICK_FRAMES = 64, /* the control period */
    MAX_LANES = 16,
    PHASE_FRACTION_BITS = 22,
    MAX_HEAD_SPEED = 15, /* table frames per output frame: a tick's travel must fit the phase */
};

/* A stereo signal for each lane. */
typedef struct {
    alignas(64) float frames[TICK_FRAMES][2][MAX_LANES];
} LaneBlock;

/* A read position in a table of interleaved mid and side frames. */
typedef struct {
    alignas(16) uint32_t phase; /* frames past `frames`, in fixed point */
    uint32_t step;
    int32_t step_delta;
    uint32_t interpolator; /* the InterpolatorId that the table was made for */
    float mid_gain, side_gain, mid_delta, side_delta;
    const float *frames; /* the first tap at phase 0; NULL in an idle lane */
} TableHead;

/* The blend of a table's two spectra. Each weight follows its aim through a one-pole filter, which rounds
 * the corners of the aim's ramps. */
typedef struct {
    alignas(16) float weights[2];
    float aims[2], deltas[2];
    float share;     /* of the way to its aim that a weight moves in a frame */
    uint32_t offset; /* in bytes, from the first spectrum's frames to the second's */
} MorphHead;

/* The state-variable filter's coefficients: three for the loop, three that mix its outputs. */
enum { SVF_A1, SVF_A2, SVF_A3, SVF_INPUT, SVF_BAND, SVF_LOW, SVF_COEFFICIENTS };

typedef struct {
    alignas(16) float state[2][2]; /* the two integrators of each channel */
    float coefficient[SVF_COEFFICIENTS];
    float delta[SVF_COEFFICIENTS];
} SvfSection;

typedef struct {
    alignas(16) float gain[2];
    float delta[2];
} StereoGain;

typedef enum { BLOCK_REPLACE, BLOCK_ADD } BlockMode;

/* Each function takes one state per lane, `lanes` of them; idle lanes point to silent spares. */
typedef struct Kernel {
    const char *name;
    int lanes;
    const struct Kernel *narrower; /* cheaper for a batch that fits it; may be NULL */
    /* With `morphs`, which may be NULL, a lane whose offset is above 0 reads two spectra. Such a table is
     * made for the long interpolator. */
    void (*read)(TableHead *const *heads, MorphHead *const *morphs, LaneBlock *out, BlockMode mode,
                 int frames);
    /* Each signal is a Bus from some frame on. Up to three frames more than asked for are moved. */
    void (*load)(const float *const *signals, LaneBlock *out, BlockMode mode, int frames);
    void (*filter)(SvfSection *const *sections, const LaneBlock *in, LaneBlock *out, BlockMode mode,
                   int frames);
    /* Passes a last filter on the way, unless `sections` is NULL. */
    void (*amplify)(SvfSection *const *sections, StereoGain *const *gains, const LaneBlock *in,
                    LaneBlock *sum, int sum_offset, int frames);
    /* Adds all lanes of `sum` to the outputs, and clears it. Up to three more frames have 0 added. */
    void (*collect)(LaneBlock *sum, float *left, float *right, int frames);
} Kernel;

/* The kernels this processor can run, best first and the scalar reference last; then NULL. */
const Kernel *kernel_available(int index);

/* The kernel named by PADLOOM_KERNEL where it can run, else the best. Not for the audio thread. */
const Kernel *kernel_choose(void);

extern const Kernel kernel_scalar, kernel_sse2, kernel_avx2, kernel_avx512, kernel_neon;
