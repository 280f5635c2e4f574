/* The vector kernel, compiled once for each instruction set. kernel_scalar.c says the same plainly. */
#include <stddef.h>

#include "dsp/interpolator.h"
#include "dsp/kernel.h"
#include "dsp/quad.h"
#include "dsp/vector.h"

/* Far enough to hide a read from main memory, near enough to be used within the tick. */
enum { PREFETCH_FLOATS = 96 };

typedef uintptr_t Addresses __attribute__((vector_size(sizeof(uintptr_t) * LANES), aligned(16), may_alias));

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

VECTOR_INLINE void put(LaneBlock *out, BlockMode mode, int frame, int channel, Floats value)
{
    if (mode == BLOCK_ADD)
        value += LANE(out, frame, channel);
    LANE(out, frame, channel) = value;
}

/* Mirrored taps share the even and odd halves of one polynomial. */
VECTOR_INLINE void weigh(Words phase, Floats weights[INTERPOLATOR_TAPS])
{
    const uint32_t one = 1U << PHASE_FRACTION_BITS;
    Floats z = __builtin_convertvector((Ints)(phase & (one - 1)), Floats) * (1.0F / one) - 0.5F;
    Floats square = z * z;
    for (int t = 0; t < INTERPOLATOR_TAPS / 2; t++) {
        const float *c = interpolator_polynomials[t];
        Floats even = (c[4] * square + c[2]) * square + c[0];
        Floats odd = (c[5] * square + c[3]) * square + c[1];
        weights[3 + t] = even + z * odd;
        weights[2 - t] = even - z * odd;
    }
}

#ifdef X86
VECTOR_INLINE void interpolate(const float *const *taps, const Floats *weights, Floats *mid, Floats *side)
{
    /* A row at a time, so that few addresses are held at once. */
    Floats pairs[INTERPOLATOR_TAPS / 2][4];
    for (int row = 0; row < 4; row++)
        for (int pair = 0; pair < INTERPOLATOR_TAPS / 2; pair++)
            pairs[pair][row] = load_quads(taps + row, 4 * pair);
    transpose(pairs[0]);
    *mid = pairs[0][0] * weights[0] + pairs[0][2] * weights[1];
    *side = pairs[0][1] * weights[0] + pairs[0][3] * weights[1];
    for (int pair = 1; pair < INTERPOLATOR_TAPS / 2; pair++) {
        transpose(pairs[pair]);
        *mid = *mid + pairs[pair][0] * weights[2 * pair] + pairs[pair][2] * weights[2 * pair + 1];
        *side = *side + pairs[pair][1] * weights[2 * pair] + pairs[pair][3] * weights[2 * pair + 1];
    }
}
#else
/* NEON multiplies by a single lane, so each voice is weighed where it lies, and only the sums are transposed.
 */
VECTOR_INLINE void interpolate(const float *const *taps, const Floats *weights, Floats *mid, Floats *side)
{
    float32x2_t sums[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        sums[lane] = vld1_f32(taps[lane]) * weights[0][lane];
        for (int tap = 1; tap < INTERPOLATOR_TAPS; tap++)
            sums[lane] += vld1_f32(taps[lane] + 2 * tap) * weights[tap][lane];
    }
    float32x4x2_t both = vuzpq_f32(vcombine_f32(sums[0], sums[1]), vcombine_f32(sums[2], sums[3]));
    *mid = both.val[0];
    *side = both.val[1];
}
#endif

/* The words of a head, a morph and a filter section. */
enum { PHASE, STEP, STEP_DELTA, MID_GAIN = 4, SIDE_GAIN, MID_DELTA, SIDE_DELTA, HEAD_FIELDS };
enum { WEIGHT, AIM = 2, AIM_DELTA = 4, SHARE = 6, OFFSET, MORPH_FIELDS };
enum { COEFFICIENT = 4, DELTA = COEFFICIENT + SVF_COEFFICIENTS, SECTION_FIELDS = DELTA + SVF_COEFFICIENTS };

/* Positions go through memory first, so that the loads never wait for a vector store. */
typedef struct {
    Words phases[TICK_FRAMES];
    Addresses places[TICK_FRAMES];
} Route;

VECTOR_INLINE void lay_route(TableHead *const *heads, Floats *f, Route *route, int frames)
{
    Addresses starts = {0};
    for (int lane = 0; lane < LANES; lane++)
        starts[lane] = (uintptr_t)heads[lane]->frames;
    Words phase = (Words)f[PHASE];
    Words step = (Words)f[STEP];
    for (int frame = 0; frame < frames; frame++) {
        Words bytes = (phase >> PHASE_FRACTION_BITS) * (uint32_t)(2 * sizeof(float));
        route->phases[frame] = phase;
        route->places[frame] = starts + __builtin_convertvector(bytes, Addresses);
        step += (Words)f[STEP_DELTA];
        phase += step;
    }
    f[PHASE] = (Floats)phase;
    f[STEP] = (Floats)step;
}

VECTOR_INLINE void read_taps(const Addresses *places, int frame, const Floats *weights, Floats *mid,
                             Floats *side)
{
    const float *const *taps = (const float *const *)places;
    /* A lane crosses a cache line about every fourth frame. */
    for (int lane = 0; lane < LANES; lane += 4)
        __builtin_prefetch(taps[lane + (frame & 3)] + PREFETCH_FLOATS);
    interpolate(taps, weights, mid, side);
}

/* `morph` may be NULL. */
VECTOR_INLINE void read_frame(const Route *route, const Addresses *second_places, int frame, Floats *f,
                              Floats *morph, Floats sides[2])
{
    Floats weights[INTERPOLATOR_TAPS], mid, side;
    weigh(route->phases[frame], weights);
    read_taps(&route->places[frame], frame, weights, &mid, &side);
    if (morph) {
        Floats second_mid, second_side;
        read_taps(&second_places[frame], frame, weights, &second_mid, &second_side);
        for (int i = 0; i < 2; i++) {
            morph[AIM + i] += morph[AIM_DELTA + i];
            morph[WEIGHT + i] += (morph[AIM + i] - morph[WEIGHT + i]) * morph[SHARE];
        }
        mid = mid * morph[WEIGHT] + second_mid * morph[WEIGHT + 1];
        side = side * morph[WEIGHT] + second_side * morph[WEIGHT + 1];
    }
    f[MID_GAIN] += f[MID_DELTA];
    f[SIDE_GAIN] += f[SIDE_DELTA];
    mid *= f[MID_GAIN];
    sides[0] = mid + side * f[SIDE_GAIN];
    sides[1] = mid - side * f[SIDE_GAIN];
}

VECTOR_INLINE void filter_frame(Floats *f, Floats sides[2])
{
    Floats *c = f + COEFFICIENT;
    for (int i = 0; i < SVF_COEFFICIENTS; i++)
        c[i] += f[DELTA + i];
    for (int channel = 0; channel < 2; channel++) {
        Floats *state = f + 2 * channel;
        Floats drive = sides[channel] - state[1];
        Floats band = c[SVF_A2] * drive + c[SVF_A1] * state[0];
        Floats low = c[SVF_A3] * drive + (c[SVF_A2] * state[0] + state[1]);
        state[0] = 2 * band - state[0];
        state[1] = 2 * low - state[1];
        sides[channel] = c[SVF_INPUT] * sides[channel] + c[SVF_BAND] * band + c[SVF_LOW] * low;
    }
}

VECTOR_INLINE void read_tables_as(TableHead *const *heads, MorphHead *const *morphs,
                                  SvfSection *const *sections, LaneBlock *out, BlockMode mode, int frames)
{
    RECORDS(records, heads);
    Floats f[HEAD_FIELDS], morph[MORPH_FIELDS], section[SECTION_FIELDS];
    gather(records, HEAD_FIELDS / 4, f);
    if (sections)
        gather((float *const *)sections, SECTION_FIELDS / 4, section);
    Route route;
    lay_route(heads, f, &route, frames);
    Addresses second_places[TICK_FRAMES];
    if (morphs) {
        gather((float *const *)morphs, MORPH_FIELDS / 4, morph);
        Addresses offsets = __builtin_convertvector((Words)morph[OFFSET], Addresses);
        for (int frame = 0; frame < frames; frame++)
            second_places[frame] = route.places[frame] + offsets;
    }
    for (int frame = 0; frame < frames; frame++) {
        Floats sides[2];
        read_frame(&route, second_places, frame, f, morphs ? morph : NULL, sides);
        if (sections)
            filter_frame(section, sides);
        put(out, mode, frame, 0, sides[0]);
        put(out, mode, frame, 1, sides[1]);
    }
    scatter(records, HEAD_FIELDS / 4, f);
    if (morphs)
        scatter((float *const *)morphs, AIM_DELTA / 4, morph);
    if (sections)
        scatter((float *const *)sections, (DELTA + 3) / 4, section);
}

static void read_tables(TableHead *const *heads, LaneBlock *out, BlockMode mode, int frames)
{
    if (mode == BLOCK_ADD)
        read_tables_as(heads, NULL, NULL, out, BLOCK_ADD, frames);
    else
        read_tables_as(heads, NULL, NULL, out, BLOCK_REPLACE, frames);
}

__attribute__((nonnull)) static void read_filtered(TableHead *const *heads, SvfSection *const *sections,
                                                   LaneBlock *out, int frames)
{
    read_tables_as(heads, NULL, sections, out, BLOCK_REPLACE, frames);
}

__attribute__((nonnull(2))) static void read_morphed(TableHead *const *heads, MorphHead *const *morphs,
                                                     SvfSection *const *sections, LaneBlock *out,
                                                     BlockMode mode, int frames)
{
    if (sections)
        read_tables_as(heads, morphs, sections, out, BLOCK_REPLACE, frames);
    else
        read_tables_as(heads, morphs, NULL, out, mode, frames);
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

VECTOR_INLINE void filter_as(SvfSection *const *sections, const LaneBlock *in, LaneBlock *out, BlockMode mode,
                             int frames)
{
    RECORDS(records, sections);
    Floats f[SECTION_FIELDS];
    gather(records, SECTION_FIELDS / 4, f);
    for (int frame = 0; frame < frames; frame++) {
        Floats sides[2] = {LANE(in, frame, 0), LANE(in, frame, 1)};
        filter_frame(f, sides);
        put(out, mode, frame, 0, sides[0]);
        put(out, mode, frame, 1, sides[1]);
    }
    scatter(records, (DELTA + 3) / 4, f);
}

static void filter(SvfSection *const *sections, const LaneBlock *in, LaneBlock *out, BlockMode mode,
                   int frames)
{
    if (mode == BLOCK_ADD)
        filter_as(sections, in, out, BLOCK_ADD, frames);
    else
        filter_as(sections, in, out, BLOCK_REPLACE, frames);
}

static void amplify(StereoGain *const *gains, const LaneBlock *in, LaneBlock *sum, int sum_offset, int frames)
{
    RECORDS(records, gains);
    Floats f[4];
    gather(records, 1, f);
    for (int frame = 0; frame < frames; frame++) {
        for (int channel = 0; channel < 2; channel++) {
            f[channel] += f[2 + channel];
            LANE(sum, sum_offset + frame, channel) += LANE(in, frame, channel) * f[channel];
        }
    }
    scatter(records, 1, f);
}

VECTOR_INLINE float take_total(Floats *lanes)
{
    const Quad *quads = (const Quad *)lanes;
    Quad total = quads[0];
    for (int quad = 1; quad < LANES / 4; quad++)
        total += quads[quad];
    *lanes = (Floats){0};
    return (total[0] + total[2]) + (total[1] + total[3]);
}

static void collect(LaneBlock *sum, float *left, float *right, int frames)
{
    for (int frame = 0; frame < frames; frame++) {
        left[frame] += take_total(&LANE(sum, frame, 0));
        right[frame] += take_total(&LANE(sum, frame, 1));
    }
}

const Kernel KERNEL = {KERNEL_NAME,  LANES, KERNEL_NARROWER, read_tables, read_filtered,
                       read_morphed, load,  filter,          amplify,     collect};
