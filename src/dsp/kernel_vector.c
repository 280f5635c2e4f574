/* The vector kernel, compiled once for each instruction set. kernel_scalar.c says the same plainly.
 *
 * The work is done in passes over a tick, each of which keeps all that it needs in registers. A pass leaves
 * out the ramps and terms that are zero in every lane. */
#include <stddef.h>

#include "dsp/kernel.h"
#include "dsp/quad.h"
#include "dsp/vector_interpolator.h"

/* About a tick ahead, in an oversampled table. */
enum { PREFETCH_FRAMES = 2 * TICK_FRAMES };

/* Makes a call with `frame` and a constant `count`, until all of the frames are done. */
#define FOR_FRAMES(frames, call)                                                          \
    do {                                                                                  \
        int frame = 0;                                                                    \
        for (const int count = FRAMES_AT_ONCE; frame + count <= (frames); frame += count) \
            (call);                                                                       \
        for (const int count = 1; FRAMES_AT_ONCE > 1 && frame < (frames); frame++)        \
            (call);                                                                       \
    } while (0)

#define LANE(block, frame, channel) (*(Floats *)(block)->frames[frame][channel])

/* Views each lane's state as a record of 32-bit words. */
#define RECORDS(name, states)                \
    float *name[LANES];                      \
    for (int lane = 0; lane < LANES; lane++) \
    (name)[lane] = (float *)(states)[lane]

VECTOR_INLINE void gather(float *const *records, int quads, Floats *fields)
{
    for (int quad = 0; quad < quads; quad++)
        gather_quad((const float *const *)records, 4 * quad, fields + 4 * quad);
}

VECTOR_INLINE void scatter(float *const *records, int quads, const Floats *fields)
{
    for (int quad = 0; quad < quads; quad++)
        scatter_quad(records, 4 * quad, fields + 4 * quad);
}

/* Whether these fields are zero in every lane. */
VECTOR_INLINE bool are_zero(const Floats *fields, int count)
{
    Words bits = (Words)fields[0];
    for (int i = 1; i < count; i++)
        bits |= (Words)fields[i];
    IntQuad any = {0};
    for (int quad = 0; quad < LANES / 4; quad++)
        any |= ((const IntQuad *)&bits)[quad];
    return ((any[0] | any[1] | any[2] | any[3]) & INT32_MAX) == 0;
}

VECTOR_INLINE void put(LaneBlock *out, BlockMode mode, int frame, int channel, Floats value)
{
    if (mode == BLOCK_ADD)
        value += LANE(out, frame, channel);
    LANE(out, frame, channel) = value;
}

/* The words of a head, a morph and a filter section. */
enum { PHASE, STEP, STEP_DELTA, MID_GAIN = 4, SIDE_GAIN, MID_DELTA, SIDE_DELTA, HEAD_FIELDS };
enum { WEIGHT, AIM = 2, AIM_DELTA = 4, SHARE = 6, OFFSET, MORPH_FIELDS };
enum { COEFFICIENT = 4, DELTA = COEFFICIENT + SVF_COEFFICIENTS, SECTION_FIELDS = DELTA + SVF_COEFFICIENTS };

/* Where each lane reads at each frame, and with which weights. */
typedef struct {
    TapWeights weights[TICK_FRAMES];
    alignas(sizeof(Words)) uint32_t places[TICK_FRAMES][LANES]; /* in table frames */
} Route;

VECTOR_INLINE const float *frame_at(const float *frames, uint32_t place)
{
    return frames + 2 * (size_t)place;
}

/* It also fetches what the next tick will read, as no processor follows so many streams by itself. A lane
 * enters a new cache line about every fourth frame. */
VECTOR_INLINE void lay_route(const float *const *starts, Floats *f, Route *route, int frame, int count)
{
    Words phases[FRAMES_AT_ONCE];
    for (int i = 0; i < count; i++) {
        phases[i] = (Words)f[PHASE];
        *(Words *)route->places[frame + i] = phases[i] >> PHASE_FRACTION_BITS;
        f[STEP] = (Floats)((Words)f[STEP] + (Words)f[STEP_DELTA]);
        f[PHASE] = (Floats)(phases[i] + (Words)f[STEP]);
    }
    weigh(phases, route->weights + frame, count);
    for (int lane = frame & 3; lane < LANES; lane += 4)
        for (int i = lane; i < lane + count; i++)
            __builtin_prefetch(frame_at(starts[i], route->places[frame][i] + PREFETCH_FRAMES), 0, 2);
}

VECTOR_INLINE void read_taps(const float *const *starts, const Route *route, int frame, int count,
                             Floats *mid, Floats *side)
{
    const float *taps[FRAMES_AT_ONCE][LANES];
    for (int i = 0; i < count; i++)
        for (int lane = 0; lane < LANES; lane++)
            taps[i][lane] = frame_at(starts[lane], route->places[frame + i][lane]);
    interpolate(taps, route->weights + frame, mid, side, count);
}

/* `morph` may be NULL. */
VECTOR_INLINE void follow_route(const Route *route, const float *starts[2][LANES], Floats *f, Floats *morph,
                                bool is_ramping, LaneBlock *out, BlockMode mode, int frame, int count)
{
    Floats mid[FRAMES_AT_ONCE], side[FRAMES_AT_ONCE], second_mid[FRAMES_AT_ONCE], second_side[FRAMES_AT_ONCE];
    read_taps(starts[0], route, frame, count, mid, side);
    if (morph)
        read_taps(starts[1], route, frame, count, second_mid, second_side);
    for (int i = 0; morph && i < count; i++) {
        for (int spectrum = 0; spectrum < 2; spectrum++) {
            morph[AIM + spectrum] += morph[AIM_DELTA + spectrum];
            morph[WEIGHT + spectrum] += (morph[AIM + spectrum] - morph[WEIGHT + spectrum]) * morph[SHARE];
        }
        mid[i] = rounded(mid[i] * morph[WEIGHT]) + second_mid[i] * morph[WEIGHT + 1];
        side[i] = rounded(side[i] * morph[WEIGHT]) + second_side[i] * morph[WEIGHT + 1];
    }
    for (int i = 0; i < count; i++) {
        if (is_ramping) {
            f[MID_GAIN] += f[MID_DELTA];
            f[SIDE_GAIN] += f[SIDE_DELTA];
        }
        mid[i] = rounded(mid[i] * f[MID_GAIN]);
        side[i] = rounded(side[i] * f[SIDE_GAIN]);
        put(out, mode, frame + i, 0, mid[i] + side[i]);
        put(out, mode, frame + i, 1, mid[i] - side[i]);
    }
}

static void read_tables(TableHead *const *heads, MorphHead *const *morphs, LaneBlock *out, BlockMode mode,
                        int frames)
{
    RECORDS(records, heads);
    Floats f[HEAD_FIELDS], morph[MORPH_FIELDS];
    const float *starts[2][LANES];
    for (int lane = 0; lane < LANES; lane++)
        starts[0][lane] = heads[lane]->frames;
    gather(records, HEAD_FIELDS / 4, f);
    Route route;
    FOR_FRAMES(frames, lay_route(starts[0], f, &route, frame, count));
    if (morphs) {
        for (int lane = 0; lane < LANES; lane++)
            starts[1][lane] = starts[0][lane] + morphs[lane]->offset / sizeof(float);
        gather((float *const *)morphs, MORPH_FIELDS / 4, morph);
        FOR_FRAMES(frames, follow_route(&route, starts, f, morph, true, out, mode, frame, count));
        scatter((float *const *)morphs, AIM_DELTA / 4, morph);
    } else if (mode == BLOCK_REPLACE && are_zero(f + MID_DELTA, 2)) {
        FOR_FRAMES(frames, follow_route(&route, starts, f, NULL, false, out, BLOCK_REPLACE, frame, count));
    } else {
        FOR_FRAMES(frames, follow_route(&route, starts, f, NULL, true, out, mode, frame, count));
    }
    scatter(records, HEAD_FIELDS / 4, f);
}

static void load(const float *const *signals, LaneBlock *out, BlockMode mode, int frames)
{
    for (int frame = 0; frame < frames; frame += 4) {
        for (int channel = 0; channel < 2; channel++) {
            Floats four[4];
            gather_quad(signals, channel * TICK_FRAMES + frame, four);
            for (int i = 0; i < 4; i++)
                put(out, mode, frame + i, channel, four[i]);
        }
    }
}

/* What the lanes' filters have in common. */
typedef enum { NO_FILTER, PLAIN_LOWPASS, STEADY_MIX, ANY_FILTER } FilterCase;

VECTOR_INLINE FilterCase case_of(const Floats *f)
{
    if (!are_zero(f + DELTA + SVF_INPUT, SVF_COEFFICIENTS - SVF_INPUT))
        return ANY_FILTER;
    return are_zero(f + COEFFICIENT + SVF_INPUT, 2) ? PLAIN_LOWPASS : STEADY_MIX;
}

/* A plain low-pass works with its loop's coefficients doubled and its gain halved, which is exact. */
VECTOR_INLINE void rescale(Floats *f, float factor)
{
    for (int i = 0; i < SVF_INPUT; i++) {
        f[COEFFICIENT + i] *= factor;
        f[DELTA + i] *= factor;
    }
    f[COEFFICIENT + SVF_LOW] *= 1 / factor;
}

VECTOR_INLINE Floats filter_sample(const Floats *c, Floats *state, FilterCase kind, Floats input)
{
    Floats drive = input - state[1];
    if (kind == PLAIN_LOWPASS) {
        Floats before = state[1];
        state[1] = c[SVF_A3] * drive + (c[SVF_A2] * state[0] + state[1]);
        state[0] = c[SVF_A2] * drive + (c[SVF_A1] * state[0] - state[0]);
        return c[SVF_LOW] * (before + state[1]);
    }
    Floats band = c[SVF_A2] * drive + rounded(c[SVF_A1] * state[0]);
    Floats low = c[SVF_A3] * drive + (c[SVF_A2] * state[0] + state[1]);
    state[0] = 2 * band - state[0];
    state[1] = 2 * low - state[1];
    return rounded(c[SVF_INPUT] * input) + c[SVF_BAND] * band + c[SVF_LOW] * low;
}

/* `gains` may be NULL. All loads come before the stores, which might otherwise hold them up. */
VECTOR_INLINE void shape_frames(Floats *f, FilterCase kind, Floats *gains, const LaneBlock *in,
                                LaneBlock *out, int offset, BlockMode mode, int frame, int count)
{
    Floats samples[FRAMES_AT_ONCE][2];
    for (int i = 0; i < count; i++) {
        for (int c = 0; kind != NO_FILTER && c < (kind == ANY_FILTER ? SVF_COEFFICIENTS : SVF_INPUT); c++)
            f[COEFFICIENT + c] += f[DELTA + c];
        for (int channel = 0; channel < 2; channel++) {
            Floats sample = LANE(in, frame + i, channel);
            if (kind != NO_FILTER)
                sample = filter_sample(f + COEFFICIENT, f + 2 * channel, kind, sample);
            if (gains) {
                gains[channel] += gains[2 + channel];
                sample *= gains[channel];
            }
            if (mode == BLOCK_ADD)
                sample += LANE(out, offset + frame + i, channel);
            samples[i][channel] = sample;
        }
    }
    for (int i = 0; i < count; i++)
        for (int channel = 0; channel < 2; channel++)
            LANE(out, offset + frame + i, channel) = samples[i][channel];
}

VECTOR_INLINE void shape_as(Floats *f, FilterCase kind, Floats *gains, const LaneBlock *in, LaneBlock *out,
                            int offset, BlockMode mode, int frames)
{
    if (kind == PLAIN_LOWPASS)
        rescale(f, 2);
    FOR_FRAMES(frames, shape_frames(f, kind, gains, in, out, offset, mode, frame, count));
    if (kind == PLAIN_LOWPASS)
        rescale(f, 0.5F);
}

VECTOR_INLINE void shape(SvfSection *const *sections, Floats *gains, const LaneBlock *in, LaneBlock *out,
                         int offset, BlockMode mode, int frames)
{
    RECORDS(records, sections);
    Floats f[SECTION_FIELDS];
    gather(records, SECTION_FIELDS / 4, f);
    FilterCase kind = case_of(f);
    if (kind == PLAIN_LOWPASS)
        shape_as(f, PLAIN_LOWPASS, gains, in, out, offset, mode, frames);
    else if (kind == STEADY_MIX)
        shape_as(f, STEADY_MIX, gains, in, out, offset, mode, frames);
    else
        shape_as(f, ANY_FILTER, gains, in, out, offset, mode, frames);
    scatter(records, (COEFFICIENT + SVF_INPUT + 3) / 4, f);
    if (kind == ANY_FILTER)
        scatter_quad(records, DELTA / 4 * 4, f + DELTA / 4 * 4);
}

static void filter(SvfSection *const *sections, const LaneBlock *in, LaneBlock *out, BlockMode mode,
                   int frames)
{
    if (mode == BLOCK_ADD)
        shape(sections, NULL, in, out, 0, BLOCK_ADD, frames);
    else
        shape(sections, NULL, in, out, 0, BLOCK_REPLACE, frames);
}

static void amplify(SvfSection *const *sections, StereoGain *const *gains, const LaneBlock *in,
                    LaneBlock *sum, int sum_offset, int frames)
{
    RECORDS(records, gains);
    Floats f[4];
    gather(records, 1, f);
    if (sections)
        shape(sections, f, in, sum, sum_offset, BLOCK_ADD, frames);
    else
        shape_as(NULL, NO_FILTER, f, in, sum, sum_offset, BLOCK_ADD, frames);
    scatter(records, 1, f);
}

/* Four frames at a time. Those past the end are silent, and the same sums are formed at any place. */
static void collect(LaneBlock *sum, float *left, float *right, int frames)
{
    float *outputs[2] = {left, right};
    for (int frame = 0; frame < frames; frame += 4) {
        for (int channel = 0; channel < 2; channel++) {
            Floats four[4];
            for (int i = 0; i < 4; i++) {
                four[i] = LANE(sum, frame + i, channel);
                LANE(sum, frame + i, channel) = (Floats){0};
            }
            transpose(four);
            Floats parts = (four[0] + four[2]) + (four[1] + four[3]);
            Quad total = ((const Quad *)&parts)[0];
            for (int quad = 1; quad < LANES / 4; quad++)
                total += ((const Quad *)&parts)[quad];
            if (frame + 4 <= frames) {
                Quad before;
                memcpy(&before, outputs[channel] + frame, sizeof before);
                total += before;
                memcpy(outputs[channel] + frame, &total, sizeof total);
            }
            for (int i = 0; frame + 4 > frames && frame + i < frames; i++)
                outputs[channel][frame + i] += total[i];
        }
    }
}

const Kernel KERNEL = {KERNEL_NAME, LANES, KERNEL_NARROWER, read_tables, load, filter, amplify, collect};
