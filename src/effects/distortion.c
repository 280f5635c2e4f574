/* Distortion. Two things keep aliases down: the curve runs at several times the rate, and each sample is the
 * curve's mean since the last one, found from a table of its integral. */
#include "dsp/halfband.h"
#include "dsp/shaper.h"
#include "effects/effect.h"
#include "filters/bus_filter.h"

/* The table spans STEPS either side of zero. Beyond it a curve repeats, or goes on straight. */
enum { STEPS = 2048, MAX_DOUBLINGS = 3 };
#define SATURATED_LEVEL 0.2F
#define DC_CORNER_HZ 5.0F
#define LEAST_TRAVEL (1.0F / 64) /* steps; under it, the integral's rounding would be heard */
#define FURTHEST_PLACE 1e9F

/* The integral is in two parts, since it is used only in small differences. */
enum { KNOT_INTEGRAL, KNOT_REMAINDER, KNOT_VALUE, KNOT_SLOPE, KNOT_FLOATS };
typedef float Knot[KNOT_FLOATS];

/* What is known of each sample, once it has been looked up. */
enum { PLACE, STEP, COARSE_INTEGRAL, FINE_INTEGRAL, VALUE, FINDINGS };

/* Left and right side by side, at the higher rate. The frame before the first lies in front. */
enum { MOST_SAMPLES = 2 * TICK_FRAMES << MAX_DOUBLINGS, LEAD = MAX_WIDE_LANES };
typedef struct {
    alignas(32) float floats[LEAD + MOST_SAMPLES];
} Oversampled;

typedef struct {
    StereoHalfband up[MAX_DOUBLINGS], down[MAX_DOUBLINGS];
    float last[2];
} Resampler;

typedef struct {
    int shape, doublings;
    bool filters_first, repeats, delays_dry;
    float steps_per_unit;
    const float *knots;
    Resampler wet, dry;
    float last_found[FINDINGS][2];
    Quad offsets; /* left and right come first */
    float offset_share;
    Band band;
    Ramp mono, drive, bias, rest, output, cross, dry_delayed;
} Distortion;

float distortion_makeup(int shape, float drive)
{
    bool saturates = shape != SHAPER_OFF && shape != SHAPER_QUANTIZE && shape != SHAPER_DEAD_ZONE;
    return saturates ? hypotf(1 / drive, SATURATED_LEVEL) : 1 / drive;
}

/* Quantising is the input less its wrapped remainder, so only that remainder needs a table. */
static void fill_table(Knot *knots, int shape, float steps_per_unit)
{
    ShaperCurve *curve = shaper_curves[shape == SHAPER_QUANTIZE ? SHAPER_WRAP : shape];
    for (int i = -STEPS; i <= STEPS; i++) /* The mean of both sides puts a jump's knot half way. */
        knots[i][KNOT_VALUE] = 0.5F * (curve(((float)i - 0.002F) / steps_per_unit, 1) +
                                       curve(((float)i + 0.002F) / steps_per_unit, 1));
    for (int i = -STEPS; i < STEPS; i++)
        knots[i][KNOT_SLOPE] = knots[i + 1][KNOT_VALUE] - knots[i][KNOT_VALUE];
    /* What is still flattening out at the table's end is taken as flat. */
    if (fabsf(knots[STEPS - 1][KNOT_SLOPE]) * steps_per_unit < 0.5F)
        knots[STEPS - 1][KNOT_SLOPE] = 0;
    if (fabsf(knots[-STEPS][KNOT_SLOPE]) * steps_per_unit < 0.5F)
        knots[-STEPS][KNOT_SLOPE] = 0;
    double integral = 0;
    for (int i = -STEPS; i < STEPS; i++) {
        knots[i][KNOT_INTEGRAL] = (float)integral;
        knots[i][KNOT_REMAINDER] = (float)(integral - knots[i][KNOT_INTEGRAL]);
        integral += knots[i][KNOT_VALUE] + 0.5 * knots[i][KNOT_SLOPE];
    }
}

static void prepare(void *state, const EffectValues *values, float rate_hz, Arena *arena)
{
    Distortion *distortion = state;
    int shape = (int)values->numbers[FX_DISTORTION_SHAPE];
    bool is_circular = shape == SHAPER_SINE || shape == SHAPER_TRIANGLE_FOLD;
    bool has_jumps = shape == SHAPER_WRAP || shape == SHAPER_QUANTIZE;
    *distortion =
        (Distortion){.shape = shape,
                     .doublings = (has_jumps || shape == SHAPER_PARABOLA ? 3 : 2) - (rate_hz > 80000),
                     .filters_first = values->numbers[FX_DISTORTION_FILTER_FIRST] == SWITCH_ON,
                     .repeats = is_circular || has_jumps,
                     .steps_per_unit = is_circular ? STEPS / (4 * PI_F)
                                       : has_jumps ? 32
                                                   : 64,
                     .offset_share = 2 * PI_F * DC_CORNER_HZ / rate_hz};
    Knot *knots = (Knot *)arena_take(arena, (size_t)(2 * STEPS + 1) * KNOT_FLOATS);
    if (knots) {
        fill_table(knots + STEPS, shape, distortion->steps_per_unit);
        distortion->knots = knots[0];
    }
}

/* `place` is in steps from zero. Returns where its knot lies in the table. */
static inline IntWide locate(bool repeats, Wide place, Wide found[FINDINGS])
{
    if (repeats)
        place = wide_clamp(place, -FURTHEST_PLACE, FURTHEST_PLACE);
    IntWide step = repeats ? wide_floor(place) : wide_to_ints(wide_clamp(place + STEPS, 0, 2 * STEPS - 1));
    found[PLACE] = place;
    found[STEP] = repeats ? wide_from_ints(step) : wide_from_ints(step) - STEPS;
    return (repeats ? (step & (STEPS - 1)) + STEPS : step) * KNOT_FLOATS;
}

static inline void look_up(const float *knots, const int32_t *places, Wide found[FINDINGS])
{
    Wide knot[KNOT_FLOATS], past = found[PLACE] - found[STEP];
    wide_gather(knots, places, knot);
    Wide rise = knot[KNOT_SLOPE] * past;
    found[COARSE_INTEGRAL] = knot[KNOT_INTEGRAL];
    found[FINE_INTEGRAL] = knot[KNOT_REMAINDER] + past * (knot[KNOT_VALUE] + 0.5F * rise);
    found[VALUE] = knot[KNOT_VALUE] + rise;
}

/* Within one step the curve is straight, and its mean is that of its ends. */
static inline Wide mean_between(const Wide *from, const Wide *to)
{
    Wide travel = to[PLACE] - from[PLACE];
    Wide area = (to[COARSE_INTEGRAL] - from[COARSE_INTEGRAL]) + (to[FINE_INTEGRAL] - from[FINE_INTEGRAL]);
    IntWide bends = (to[STEP] != from[STEP]) & (wide_abs(travel) > LEAST_TRAVEL);
    return wide_select(bends, area / travel, 0.5F * (from[VALUE] + to[VALUE]));
}

/* This one is smooth, and its shape depends on the drive, so it has no use for the table. */
static inline Wide skewed_sine(Wide driven, Wide drive)
{
    return wide_sine(
        wide_wrap_unit(wide_clamp(driven * (0.1F + drive - driven) / (2 * PI_F * drive), -1e6F, 1e6F)));
}

/* Finds what silence turns into. */
static void aim_rest(Distortion *distortion, float bias, float drive, bool is_new)
{
    Wide found[FINDINGS];
    IntWide places = locate(distortion->repeats, wide_all(bias * distortion->steps_per_unit), found);
    look_up(distortion->knots, (const int32_t *)&places, found);
    float value = distortion->shape == SHAPER_QUANTIZE ? bias - found[VALUE][0] : found[VALUE][0];
    if (distortion->shape == SHAPER_SKEWED_SINE)
        value = skewed_sine(wide_all(bias), wide_all(drive))[0];
    ramp_aim(&distortion->rest, value, is_new);
    for (int k = 0; k < FINDINGS && is_new; k++)
        distortion->last_found[k][0] = distortion->last_found[k][1] = found[k][0];
}

static float aim_at(void *state, const EffectAim *aim)
{
    Distortion *distortion = state;
    const float *params = aim->params;
    float drive = db_to_gain(params[FX_DISTORTION_DRIVE]), bias = params[FX_DISTORTION_BIAS];
    band_aim(&distortion->band, params[FX_DISTORTION_HIGHPASS], params[FX_DISTORTION_LOWPASS], aim->frame_s,
             aim->is_new);
    ramp_aim(&distortion->mono, 0.5F - 0.5F * params[FX_DISTORTION_STEREO], aim->is_new);
    ramp_aim(&distortion->drive, drive * (1 - 2 * params[FX_DISTORTION_INVERT]), aim->is_new);
    ramp_aim(&distortion->bias, bias, aim->is_new);
    aim_rest(distortion, bias, drive, aim->is_new);
    ramp_aim(&distortion->output,
             distortion_makeup(distortion->shape, drive) * db_to_gain(params[FX_DISTORTION_OUTPUT]),
             aim->is_new);
    ramp_aim(&distortion->cross, params[FX_DISTORTION_CROSS], aim->is_new);
    /* With next to no wet sound there is nothing to line up with, and the dry is left as it is. */
    ramp_aim(&distortion->dry_delayed, min_of(1, 10 * params[FX_MIX]), aim->is_new);
    if (aim->is_dry_heard && !distortion->delays_dry)
        distortion->dry = (Resampler){0};
    distortion->delays_dry = aim->is_dry_heard;
    return 0;
}

/* Returns the samples, which are in one of the rooms. */
static float *upsample(Resampler *resampler, int doublings, const Bus *bus, Oversampled rooms[2], int frames)
{
    float *turns[2] = {rooms[0].floats + LEAD, rooms[1].floats + LEAD}, *samples = turns[doublings % 2];
    bus_interleave(bus, turns[0], frames);
    stereo_halfband_up(resampler->up, HALFBAND_STEEP, turns[0], turns[1], frames);
    for (int step = 1; step < doublings; step++)
        stereo_halfband_up(resampler->up + step, HALFBAND_GENTLE, turns[step % 2], turns[1 - step % 2],
                           frames << step);
    memcpy(samples - 2, resampler->last, sizeof resampler->last);
    memcpy(resampler->last, samples + (2 * frames << doublings) - 2, sizeof resampler->last);
    return samples;
}

/* Each halving leaves the samples twice as loud. */
static void downsample(Resampler *resampler, int doublings, float *samples, int frames)
{
    for (int step = doublings - 1; step > 0; step--)
        stereo_halfband_down(resampler->down + step, HALFBAND_GENTLE, samples, frames << step);
    stereo_halfband_down(resampler->down, HALFBAND_STEEP, samples, frames);
}

/* The input, half a frame back. */
static inline Wide mean_input(const float *samples, int i)
{
    return 0.5F * (wide_load(samples + i - 2) + wide_load(samples + i));
}

/* A ramp at the higher rate, where it moves once for each frame of the span. */
static inline Wide ramp_oversampled(Ramp ramp, bool is_steady, int doublings, Span span, int i)
{
    if (is_steady)
        return wide_all(ramp.end);
    Wide frame = wide_from_ints(((wide_lane_numbers() + i) >> (doublings + 1)) + (span.offset + 1));
    return ramp.start + (ramp.end - ramp.start) * (frame * (1.0F / TICK_FRAMES));
}

/* Looks a batch of samples up first, so that each can then be loaded beside the frame before it. */
static inline __attribute__((always_inline)) void shape_batches(Distortion *distortion, bool is_steady,
                                                                bool repeats, const float *samples,
                                                                float *shaped, Span span)
{
    enum { BATCH = 128 };
    const Ramp drive = distortion->drive, bias = distortion->bias, rest = distortion->rest;
    const float *knots = distortion->knots, steps_per_unit = distortion->steps_per_unit;
    const int doublings = distortion->doublings, total = 2 * span.frames << doublings;
    const bool quantizes = repeats && distortion->shape == SHAPER_QUANTIZE;
    for (int first = 0; first < total; first += BATCH) {
        alignas(32) float found[FINDINGS][LEAD + BATCH];
        alignas(32) int32_t places[BATCH];
        int count = total - first < BATCH ? total - first : BATCH;
        for (int k = 0; k < FINDINGS; k++)
            memcpy(found[k] + LEAD - 2, distortion->last_found[k], sizeof distortion->last_found[k]);
        for (int i = 0; i < count; i += WIDE_LANES) {
            Wide now[FINDINGS];
            Wide driven = wide_load(samples + first + i) *
                              ramp_oversampled(drive, is_steady, doublings, span, first + i) +
                          ramp_oversampled(bias, is_steady, doublings, span, first + i);
            *(IntWide *)(places + i) = locate(repeats, driven * steps_per_unit, now);
            wide_store(found[PLACE] + LEAD + i, now[PLACE]);
            wide_store(found[STEP] + LEAD + i, now[STEP]);
        }
        for (int i = 0; i < count; i += WIDE_LANES) {
            Wide now[FINDINGS];
            now[PLACE] = *(Wide *)(found[PLACE] + LEAD + i);
            now[STEP] = *(Wide *)(found[STEP] + LEAD + i);
            look_up(knots, places + i, now);
            for (int k = COARSE_INTEGRAL; k < FINDINGS; k++)
                wide_store(found[k] + LEAD + i, now[k]);
        }
        for (int i = 0; i < count; i += WIDE_LANES) {
            Wide before[FINDINGS], now[FINDINGS];
            for (int k = 0; k < FINDINGS; k++) {
                before[k] = wide_load(found[k] + LEAD + i - 2);
                now[k] = *(Wide *)(found[k] + LEAD + i);
            }
            Wide value = mean_between(before, now);
            if (quantizes)
                value = (before[PLACE] + now[PLACE]) * (0.5F / steps_per_unit) - value;
            wide_store(shaped + first + i,
                       value - ramp_oversampled(rest, is_steady, doublings, span, first + i));
        }
        for (int k = 0; k < FINDINGS; k++)
            memcpy(distortion->last_found[k], found[k] + LEAD + count - 2, sizeof distortion->last_found[k]);
    }
}

static void shape_skewed_sine(const Distortion *distortion, const float *samples, float *shaped, Span span)
{
    const int doublings = distortion->doublings;
    for (int i = 0; i < 2 * span.frames << doublings; i += WIDE_LANES) {
        Wide drive = ramp_oversampled(distortion->drive, false, doublings, span, i);
        Wide driven =
            mean_input(samples, i) * drive + ramp_oversampled(distortion->bias, false, doublings, span, i);
        wide_store(shaped + i, skewed_sine(driven, wide_max(wide_abs(drive), wide_all(1e-3F))) -
                                   ramp_oversampled(distortion->rest, false, doublings, span, i));
    }
}

static void shape(Distortion *distortion, const float *samples, float *shaped, Span span)
{
    bool is_steady =
        distortion->drive.start == distortion->drive.end && distortion->bias.start == distortion->bias.end;
    if (distortion->shape == SHAPER_SKEWED_SINE)
        shape_skewed_sine(distortion, samples, shaped, span);
    else if (!is_steady)
        shape_batches(distortion, false, distortion->repeats, samples, shaped, span);
    else if (distortion->repeats)
        shape_batches(distortion, true, true, samples, shaped, span);
    else
        shape_batches(distortion, true, false, samples, shaped, span);
}

static void remove_offsets(Distortion *distortion, float *pairs, int frames)
{
    Quad offsets = distortion->offsets;
    const float share = distortion->offset_share;
    for (int i = 0; i < frames; i++) {
        Quad frame = quad_load_pair(pairs + 2 * i);
        offsets = (offsets + share * frame) - share * offsets;
        quad_store_pair(pairs + 2 * i, frame - offsets, 0);
    }
    distortion->offsets = offsets;
}

/* The dry sound takes the same way, less the curve, and so gains the same delay. */
static void delay_dry(Distortion *distortion, Bus *dry, Oversampled rooms[2], Span span)
{
    const int doublings = clamp_int(distortion->doublings, 1, MAX_DOUBLINGS);
    const float *samples = upsample(&distortion->dry, doublings, dry, rooms, span.frames);
    float *means = rooms[1 - doublings % 2].floats + LEAD, scale = 1 / (float)(1 << doublings);
    for (int i = 0; i < 2 * span.frames << doublings; i += WIDE_LANES)
        wide_store(means + i, scale * mean_input(samples, i));
    downsample(&distortion->dry, doublings, means, span.frames);
    Bus delayed = *dry;
    bus_deinterleave(&delayed, means, span.frames);
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < span.frames; i += WIDE_LANES) {
            Wide *now = (Wide *)(bus_side(dry, side) + i);
            *now = wide_lerp(*now, wide_load(bus_side(&delayed, side) + i),
                             ramp_wide(distortion->dry_delayed, span, i));
        }
    }
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Distortion *distortion = state;
    bus_cross(wet, distortion->mono, span);
    if (distortion->filters_first)
        band_run(&distortion->band, wet, span.frames);

    const int doublings = clamp_int(distortion->doublings, 1, MAX_DOUBLINGS);
    Oversampled rooms[2];
    float *shaped = rooms[1 - doublings % 2].floats + LEAD, scale = 1 / (float)(1 << doublings);
    shape(distortion, upsample(&distortion->wet, doublings, wet, rooms, span.frames), shaped, span);
    downsample(&distortion->wet, doublings, shaped, span.frames);
    remove_offsets(distortion, shaped, span.frames);
    bus_deinterleave(wet, shaped, span.frames);
    bus_scale(wet, (Ramp){scale * distortion->output.start, scale * distortion->output.end}, span);

    if (!distortion->filters_first)
        band_run(&distortion->band, wet, span.frames);
    bus_cross(wet, distortion->cross, span);
    if (distortion->delays_dry)
        delay_dry(distortion, dry, rooms, span);
}

static const EffectKind kind = {
    EFFECT_ROWS(DISTORTION),           .pans_input = true, .keeps_arena = true, .delays_dry = true,
    .state_bytes = sizeof(Distortion), .prepare = prepare, .aim = aim_at,       .run = run};

const EffectType PER_KERNEL(effect_type_distortion) = {.kind = &kind};

#ifndef TUNED_BUILD
const EffectPreset effect_preset_warm = {
    EFFECT_DISTORTION,
    {{FX_DISTORTION_DRIVE, 7}, {FX_DISTORTION_BIAS, 0.25F}, {FX_DISTORTION_LOWPASS, 9000}}};
const EffectPreset effect_preset_overdrive = {EFFECT_DISTORTION,
                                              {{FX_DISTORTION_SHAPE, SHAPER_ARCTANGENT},
                                               {FX_DISTORTION_DRIVE, 26},
                                               {FX_DISTORTION_LOWPASS, 5000},
                                               {FX_DISTORTION_HIGHPASS, 70},
                                               {FX_DISTORTION_OUTPUT, -4}}};
const EffectPreset effect_preset_fuzz = {EFFECT_DISTORTION,
                                         {{FX_DISTORTION_SHAPE, SHAPER_CLIP},
                                          {FX_DISTORTION_DRIVE, 40},
                                          {FX_DISTORTION_BIAS, 0.8F},
                                          {FX_DISTORTION_STEREO, SWITCH_OFF},
                                          {FX_DISTORTION_LOWPASS, 3800},
                                          {FX_DISTORTION_OUTPUT, -4}}};
const EffectPreset effect_preset_folder = {EFFECT_DISTORTION,
                                           {{FX_DISTORTION_SHAPE, SHAPER_SINE}, {FX_DISTORTION_DRIVE, 26}}};
const EffectPreset effect_preset_crusher = {
    EFFECT_DISTORTION, {{FX_DISTORTION_SHAPE, SHAPER_QUANTIZE}, {FX_DISTORTION_DRIVE, 24}}};
#endif
