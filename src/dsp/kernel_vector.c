/* The vector kernel, compiled once for each instruction set. kernel_scalar.c says the same plainly.
 *
 * The work is done in passes over a tick, each of which keeps all that it needs in registers. A pass leaves
 * out the ramps and terms that are zero in every lane. */
#include <stddef.h>

#include "dsp/kernel.h"
#include "dsp/quad.h"
#include "dsp/strips.h"

/* Makes a call with `frame` and a constant `count` of 2 or 1, until all of the frames are done. */
#define FOR_FRAMES(frames, call)                                             \
    do {                                                                     \
        ptrdiff_t frame = 0;                                                 \
        for (const int count = 2; frame + count <= (frames); frame += count) \
            (call);                                                          \
        for (const int count = 1; frame < (frames); frame++)                 \
            (call);                                                          \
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

VECTOR_INLINE void put(LaneBlock *out, BlockMode mode, ptrdiff_t frame, int channel, Floats value)
{
    if (mode == BLOCK_ADD)
        value += LANE(out, frame, channel);
    LANE(out, frame, channel) = value;
}

/* The words of a head's gains, a morph and a filter section. */
enum { MID_GAIN, SIDE_GAIN, MID_DELTA, SIDE_DELTA, HEAD_GAINS_AT = offsetof(TableHead, mid_gain) / 4 };
enum { WEIGHT, AIM = 2, AIM_DELTA = 4, SHARE = 6, OFFSET, MORPH_FIELDS };
enum { COEFFICIENT = 4, DELTA = COEFFICIENT + SVF_COEFFICIENTS, SECTION_FIELDS = DELTA + SVF_COEFFICIENTS };

/* Inlined in a loop, these would copy their constants to the stack for each voice. */
#define APART __attribute__((noinline))

APART static void read_long(TableHead *head, Strip *strip, int frames)
{
    read_strips(INTERPOLATOR_LONG, head, strip, NULL, 0, frames);
}

APART static void read_short(TableHead *head, Strip *strip, int frames)
{
    read_strips(INTERPOLATOR_SHORT, head, strip, NULL, 0, frames);
}

APART __attribute__((nonnull)) static void read_both(TableHead *head, Strip *first, Strip *second,
                                                     uint32_t offset, int frames)
{
    read_strips(INTERPOLATOR_LONG, head, first, second, offset, frames);
}

VECTOR_INLINE void clear_strip(Strip *strip)
{
    Floats zero = rounded((Floats){0}); /* hidden, or it becomes a string instruction that is slow to start */
    for (int i = 0; i < 2 * TICK_FRAMES; i += LANES)
        *(Floats *)(strip->pairs + i) = zero;
}

/* `morph` may be NULL, and then `second` is left alone. */
VECTOR_INLINE void read_head(TableHead *head, const MorphHead *morph, Strip *first, Strip *second, int frames)
{
    if (morph && morph->offset) {
        read_both(head, first, second, morph->offset, frames);
        return;
    }
    if (!head->frames)
        clear_strip(first);
    else if (head->interpolator == INTERPOLATOR_SHORT)
        read_short(head, first, frames);
    else
        read_long(head, first, frames);
    if (morph)
        clear_strip(second);
}

/* Two frames of every strip, from an even one on. */
VECTOR_INLINE void take_strips(const Strip *strips, ptrdiff_t frame, Floats samples[2][2])
{
    const float *rows[LANES];
    for (int lane = 0; lane < LANES; lane++)
        rows[lane] = strips[lane].pairs + 2 * frame;
    Floats four[4];
    gather_quad(rows, 0, four);
    for (int i = 0; i < 4; i++)
        samples[i / 2][i % 2] = four[i];
}

/* `morph` may be NULL. */
VECTOR_INLINE void place_frames(Strip strips[2][LANES], Floats *gains, bool is_ramping, Floats *morph,
                                LaneBlock *out, BlockMode mode, ptrdiff_t frame, int count)
{
    Floats samples[2][2], second[2][2];
    take_strips(strips[0], frame, samples);
    if (morph)
        take_strips(strips[1], frame, second);
    for (int i = 0; i < count; i++) {
        for (int spectrum = 0; morph && spectrum < 2; spectrum++) {
            morph[AIM + spectrum] += morph[AIM_DELTA + spectrum];
            morph[WEIGHT + spectrum] += (morph[AIM + spectrum] - morph[WEIGHT + spectrum]) * morph[SHARE];
        }
        for (int part = 0; morph && part < 2; part++)
            samples[i][part] =
                rounded(samples[i][part] * morph[WEIGHT]) + second[i][part] * morph[WEIGHT + 1];
        if (is_ramping) {
            gains[MID_GAIN] += gains[MID_DELTA];
            gains[SIDE_GAIN] += gains[SIDE_DELTA];
        }
        Floats mid = rounded(samples[i][0] * gains[MID_GAIN]),
               side = rounded(samples[i][1] * gains[SIDE_GAIN]);
        put(out, mode, frame + i, 0, mid + side);
        put(out, mode, frame + i, 1, mid - side);
    }
}

static void read_tables(TableHead *const *heads, MorphHead *const *morphs, LaneBlock *out, BlockMode mode,
                        int frames)
{
    RECORDS(records, heads);
    Strip strips[2][LANES];
#pragma GCC unroll 1
    for (int lane = 0; lane < LANES; lane++)
        read_head(heads[lane], morphs ? morphs[lane] : NULL, &strips[0][lane], &strips[1][lane], frames);
    Floats gains[4], morph[MORPH_FIELDS];
    gather_quad((const float *const *)records, HEAD_GAINS_AT, gains);
    if (morphs) {
        gather((float *const *)morphs, MORPH_FIELDS / 4, morph);
        FOR_FRAMES(frames, place_frames(strips, gains, true, morph, out, mode, frame, count));
        scatter((float *const *)morphs, AIM_DELTA / 4, morph);
    } else if (mode == BLOCK_REPLACE && are_zero(gains + MID_DELTA, 2)) {
        FOR_FRAMES(frames, place_frames(strips, gains, false, NULL, out, BLOCK_REPLACE, frame, count));
        return;
    } else {
        FOR_FRAMES(frames, place_frames(strips, gains, true, NULL, out, mode, frame, count));
    }
    scatter_quad(records, HEAD_GAINS_AT, gains);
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
typedef enum { NO_FILTER, STILL, PLAIN_LOWPASS, STEADY_MIX, ANY_FILTER } FilterCase;

VECTOR_INLINE FilterCase case_of(const Floats *f)
{
    if (!are_zero(f + DELTA + SVF_INPUT, SVF_COEFFICIENTS - SVF_INPUT))
        return ANY_FILTER;
    if (are_zero(f + COEFFICIENT + SVF_INPUT, 2))
        return PLAIN_LOWPASS;
    return are_zero(f + DELTA, SVF_INPUT) ? STILL : STEADY_MIX;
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

/* A filter that stands still is multiplied out. Its outputs' places then hold the shares of the drive and of
 * the two integrators. */
VECTOR_INLINE void multiply_out(Floats *c)
{
    Floats of_drive = c[SVF_INPUT] + c[SVF_BAND] * c[SVF_A2] + c[SVF_LOW] * c[SVF_A3];
    c[SVF_BAND] = c[SVF_BAND] * c[SVF_A1] + c[SVF_LOW] * c[SVF_A2];
    c[SVF_LOW] += c[SVF_INPUT];
    c[SVF_INPUT] = of_drive;
    c[SVF_A1] = 2 * c[SVF_A1] - 1;
    c[SVF_A2] *= 2;
    c[SVF_A3] *= 2;
}

VECTOR_INLINE Floats filter_sample(const Floats *c, Floats *state, FilterCase kind, Floats input)
{
    Floats drive = input - state[1];
    if (kind == STILL) {
        Floats output = rounded(c[SVF_BAND] * state[0]) + c[SVF_LOW] * state[1] + c[SVF_INPUT] * drive;
        state[1] = c[SVF_A3] * drive + (c[SVF_A2] * state[0] + state[1]);
        state[0] = c[SVF_A2] * drive + rounded(c[SVF_A1] * state[0]);
        return output;
    }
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
                                LaneBlock *out, int offset, BlockMode mode, ptrdiff_t frame, int count)
{
    Floats samples[2][2];
    for (int i = 0; i < count; i++) {
        for (int c = 0; kind > STILL && c < (kind == ANY_FILTER ? SVF_COEFFICIENTS : SVF_INPUT); c++)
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
    if (kind == STILL) {
        multiply_out(f + COEFFICIENT);
        shape_as(f, STILL, gains, in, out, offset, mode, frames);
        scatter(records, COEFFICIENT / 4, f);
        return;
    }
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
    for (ptrdiff_t frame = 0; frame < frames; frame += 4) {
        for (int channel = 0; channel < 2; channel++) {
            Floats four[4];
            for (int i = 0; i < 4; i++) {
                four[i] = LANE(sum, frame + i, channel);
                LANE(sum, frame + i, channel) = (Floats){0};
            }
            Floats parts = add_across(four);
            Quad total, before;
            memcpy(&total, &parts, sizeof total);
            for (int quad = 1; quad < LANES / 4; quad++)
                total += ((const Quad *)&parts)[quad];
            memcpy(&before, outputs[channel] + frame, sizeof before);
            total += before;
            memcpy(outputs[channel] + frame, &total, sizeof total);
        }
    }
}

const Kernel KERNEL = {KERNEL_NAME, LANES, KERNEL_NARROWER, read_tables, load, filter, amplify, collect};
