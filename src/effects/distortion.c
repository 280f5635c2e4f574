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
#define LEAST_TRAVEL 1e-3 /* steps */

typedef struct {
    double integral;
    float value, slope;
} Knot;

typedef struct {
    int shape, doublings;
    bool filters_first, repeats;
    float steps_per_unit;
    const Knot *knots; /* at zero */
    Halfband up[MAX_DOUBLINGS], down[MAX_DOUBLINGS];
    Quad last_input;
    double last_place[2], last_integral[2];
    float offsets[2], offset_share;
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
        knots[i].value = 0.5F * (curve(((float)i - 0.002F) / steps_per_unit, 1) +
                                 curve(((float)i + 0.002F) / steps_per_unit, 1));
    for (int i = -STEPS; i < STEPS; i++) {
        knots[i].slope = knots[i + 1].value - knots[i].value;
        knots[i + 1].integral = knots[i].integral + knots[i].value + 0.5 * knots[i].slope;
    }
    /* What is still flattening out at the table's end is taken as flat. */
    if (fabsf(knots[STEPS - 1].slope) * steps_per_unit < 0.5F)
        knots[STEPS - 1].slope = 0;
    if (fabsf(knots[-STEPS].slope) * steps_per_unit < 0.5F) {
        knots[-STEPS].slope = 0;
        knots[-STEPS].integral = knots[1 - STEPS].integral - knots[-STEPS].value;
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
    Knot *knots = (Knot *)arena_take(arena, (2 * STEPS + 1) * sizeof(Knot) / sizeof(float));
    if (knots) {
        fill_table(knots + STEPS, shape, distortion->steps_per_unit);
        distortion->knots = knots + STEPS;
    }
}

static inline const Knot *knot_at(const Distortion *distortion, double place, double *past)
{
    place = place < -1e9 ? -1e9 : place < 1e9 ? place : 1e9;
    int whole = (int)(place + 1e9) - 1000000000;
    int index = distortion->repeats ? whole & (STEPS - 1) : clamp_int(whole, -STEPS, STEPS - 1);
    *past = place - (distortion->repeats ? whole : index);
    return distortion->knots + index;
}

static inline float curve_at(const Distortion *distortion, double place)
{
    double past = 0;
    const Knot *knot = knot_at(distortion, place, &past);
    return knot->value + knot->slope * (float)past;
}

static inline double integral_at(const Distortion *distortion, double place)
{
    double past = 0;
    const Knot *knot = knot_at(distortion, place, &past);
    return knot->integral + past * (knot->value + 0.5 * knot->slope * past);
}

/* This one is smooth, and its shape depends on the drive, so it has no use for the table. */
static float skewed_sine(float driven, float drive)
{
    return sine_wave(wrap_unit(clamp(driven * (0.1F + drive - driven) / (2 * PI_F * drive), -1e6F, 1e6F)));
}

/* `mean` is the driven input, half a frame back. */
static inline float shape(Distortion *distortion, int side, float driven, float mean, float drive)
{
    if (distortion->shape == SHAPER_SKEWED_SINE)
        return skewed_sine(mean, drive);
    double place = driven * distortion->steps_per_unit;
    double integral = integral_at(distortion, place);
    double travel = place - distortion->last_place[side];
    float value = fabs(travel) > LEAST_TRAVEL
                      ? (float)(integral - distortion->last_integral[side]) / (float)travel
                      : curve_at(distortion, place - 0.5 * travel);
    distortion->last_place[side] = place;
    distortion->last_integral[side] = integral;
    return distortion->shape == SHAPER_QUANTIZE ? mean - value : value;
}

/* What silence turns into. */
static float rest_value(const Distortion *distortion, float bias, float drive)
{
    float value = curve_at(distortion, bias * distortion->steps_per_unit);
    if (distortion->shape == SHAPER_SKEWED_SINE)
        return skewed_sine(bias, drive);
    return distortion->shape == SHAPER_QUANTIZE ? bias - value : value;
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
    ramp_aim(&distortion->rest, rest_value(distortion, bias, drive), aim->is_new);
    ramp_aim(&distortion->output,
             distortion_makeup(distortion->shape, drive) * db_to_gain(params[FX_DISTORTION_OUTPUT]),
             aim->is_new);
    ramp_aim(&distortion->cross, params[FX_DISTORTION_CROSS], aim->is_new);
    /* With next to no wet sound there is nothing to line up with, and the dry is left as it is. */
    ramp_aim(&distortion->dry_delayed, min_of(1, 10 * params[FX_MIX]), aim->is_new);
    for (int side = 0; side < 2 && aim->is_new; side++) {
        distortion->last_place[side] = bias * distortion->steps_per_unit;
        distortion->last_integral[side] = integral_at(distortion, distortion->last_place[side]);
    }
    return 0;
}

/* The first two lanes are shaped. The other two carry the dry sound, and only gain the same delay. */
static void shape_frames(Distortion *distortion, Quad *frames, Span span)
{
    int factor = 1 << distortion->doublings;
    for (int i = 0; i < span.frames; i++) {
        float drive = ramp_at(distortion->drive, span, i), bias = ramp_at(distortion->bias, span, i);
        float rest = ramp_at(distortion->rest, span, i);
        for (Quad *frame = frames + i * factor; frame < frames + (i + 1) * factor; frame++) {
            Quad input = *frame, mean = (input + distortion->last_input) * 0.5F;
            distortion->last_input = input;
            for (int side = 0; side < 2; side++)
                mean[side] = shape(distortion, side, input[side] * drive + bias, mean[side] * drive + bias,
                                   max_of(fabsf(drive), 1e-3F)) -
                             rest;
            *frame = mean;
        }
    }
}

static void run(void *state, Bus *wet, Bus *dry, Span span)
{
    Distortion *distortion = state;
    bus_cross(wet, distortion->mono, span);
    if (distortion->filters_first)
        band_run(&distortion->band, wet, span.frames);

    int doublings = clamp_int(distortion->doublings, 1, MAX_DOUBLINGS);
    Quad buffers[2][TICK_FRAMES << MAX_DOUBLINGS];
    for (int i = 0; i < span.frames; i++)
        buffers[0][i] = (Quad){wet->left[i], wet->right[i], dry->left[i], dry->right[i]};
    halfband_up(distortion->up, HALFBAND_STEEP, buffers[0], buffers[1], span.frames);
    for (int step = 1; step < doublings; step++)
        halfband_up(distortion->up + step, HALFBAND_GENTLE, buffers[step % 2], buffers[1 - step % 2],
                    span.frames << step);
    Quad *frames = buffers[doublings % 2];
    shape_frames(distortion, frames, span);
    for (int step = doublings - 1; step > 0; step--)
        halfband_down(distortion->down + step, HALFBAND_GENTLE, frames, span.frames << step);
    halfband_down(distortion->down, HALFBAND_STEEP, frames, span.frames);

    for (int side = 0; side < 2; side++) {
        float *wet_side = bus_side(wet, side), *dry_side = bus_side(dry, side);
        for (int i = 0; i < span.frames; i++) {
            distortion->offsets[side] =
                lerp(distortion->offsets[side], frames[i][side], distortion->offset_share);
            wet_side[i] =
                (frames[i][side] - distortion->offsets[side]) * ramp_at(distortion->output, span, i);
            dry_side[i] = lerp(dry_side[i], frames[i][2 + side], ramp_at(distortion->dry_delayed, span, i));
        }
    }
    if (!distortion->filters_first)
        band_run(&distortion->band, wet, span.frames);
    bus_cross(wet, distortion->cross, span);
}

static const EffectKind kind = {
    EFFECT_ROWS(DISTORTION), .pans_input = true, .keeps_arena = true, .state_bytes = sizeof(Distortion),
    .prepare = prepare,      .aim = aim_at,      .run = run};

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
