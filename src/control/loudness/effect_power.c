#include "control/loudness/effect_power.h"

#include "base/memory.h"
#include "dsp/shaper.h"
#include "effects/effect.h"

#define MEAN_COMB_S 0.031F /* at a size of 1 */

static void through_band(PowerSlice *slice, float highpass_hz, float lowpass_hz)
{
    const float damping = (float)M_SQRT2;
    power_respond(slice, (SvfResponse){1, 0, 0, damping, 1}, highpass_hz, 1);
    power_respond(slice, (SvfResponse){0, 0, 1, damping, 1}, lowpass_hz, 1);
}

/* A delay whose output returns to its input, with a gain of amplitude. It takes time to fill and to empty. */
static void recirculate(PowerMap *map, float delay_s, float feedback)
{
    float loop = min_of(square(feedback), 0.9999F), kept = powf(loop, SLICE_S / max_of(delay_s, 1e-4F));
    for (int slice = 0; slice < POWER_SLICES; slice++) {
        power_scale(&map->slices[slice], (1 - kept) / (1 - loop));
        if (slice > 0)
            power_add(&map->slices[slice], &map->slices[slice - 1], kept);
    }
    int late = (int)(delay_s / SLICE_S + 0.5F);
    for (int slice = POWER_SLICES - 1; slice >= 0 && late > 0; slice--)
        map->slices[slice] = slice >= late ? map->slices[slice - late] : (PowerSlice){0};
}

/* The combs, which are all that an import uses. */
static float reverb(const float *params, PowerMap *map)
{
    float comb_s = MEAN_COMB_S * params[FX_REVERB_SIZE];
    float feedback = db_to_gain(-60 * comb_s / params[FX_REVERB_DECAY]);
    for (int slice = 0; slice < POWER_SLICES; slice++)
        through_band(&map->slices[slice], params[FX_REVERB_HIGHPASS], params[FX_REVERB_LOWPASS]);
    recirculate(map, params[FX_REVERB_PREDELAY], params[FX_REVERB_FEEDBACK]);
    recirculate(map, comb_s, feedback);
    return square(feedback) * params[FX_REVERB_SIZE] / 4;
}

/* A chord's samples are near enough normally distributed. These are the middles of sixteen equal shares. */
static void distort(const float *params, PowerSlice *slice)
{
    static const float quantiles[] = {0.078F, 0.237F, 0.402F, 0.579F, 0.776F, 1.01F, 1.318F, 1.968F};
    int shape = (int)params[FX_DISTORTION_SHAPE];
    bool filters_first = params[FX_DISTORTION_FILTER_FIRST] == SWITCH_ON;
    if (filters_first)
        through_band(slice, params[FX_DISTORTION_HIGHPASS], params[FX_DISTORTION_LOWPASS]);
    float input = power_sum(slice) + 1e-12F, drive = db_to_gain(params[FX_DISTORTION_DRIVE]);
    /* These two curves undo their drive, which the make-up gain does too. */
    float scale = shape == SHAPER_QUANTIZE || shape == SHAPER_DEAD_ZONE ? drive : 1;
    float mean = 0, power = 0, count = 2 * (float)(int)COUNT_OF(quantiles);
    for (size_t i = 0; i < 2 * COUNT_OF(quantiles); i++) {
        float sample = (i % 2 ? -1.0F : 1.0F) * quantiles[i / 2] * sqrtf(input);
        float shaped = scale * shaper_curves[shape](sample + params[FX_DISTORTION_BIAS] / drive, drive);
        mean += shaped / count;
        power += square(shaped) / count;
    }
    float output = distortion_makeup(shape, drive) * db_to_gain(params[FX_DISTORTION_OUTPUT]);
    power_scale(slice, square(output) * max_of(power - square(mean), 0) / input);
    if (!filters_first)
        through_band(slice, params[FX_DISTORTION_HIGHPASS], params[FX_DISTORTION_LOWPASS]);
}

static void equalize(const float *params, PowerSlice *slice)
{
    for (int band = 0; band < EQ_BANDS; band++) {
        const float *row = params + EQ_BAND_ROW(band);
        int type = (int)row[EQ_TYPE], stages = (int)row[EQ_STAGES];
        if (type != BAND_OFF)
            power_respond(slice, filter_response(type, stages, row[EQ_Q], row[EQ_GAIN]), row[EQ_FREQUENCY],
                          stages);
    }
    power_scale(slice, square(db_to_gain(params[FX_EQ_GAIN])));
}

static void sweep_filter(const EffectValues *values, PowerSlice *slice)
{
    static const float places[] = {0.07F, 0.5F, 0.93F};
    const float *params = values->numbers;
    float mean_size = 0.8F * fminf(sqrtf(power_sum(slice)), 100); /* even if the power has overflowed */
    float followed = params[FX_DYNAMIC_SENSITIVITY] * sqrtf(mean_size);
    PowerSlice sum = {0};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        PowerSlice swept = *slice;
        power_filter(&swept, params + FX_FILTER_TYPE, values->lists + FX_FILTER_TYPE,
                     params[FX_FILTER_CUTOFF] *
                         exp2f(clamp(followed + params[FX_DYNAMIC_DEPTH] * places[i], -16, 16)));
        power_add(&sum, &swept, 1.0F / (int)COUNT_OF(places));
    }
    *slice = sum;
}

/* Returns a further gain for the wet sound. */
static float make_wet(const EffectValues *values, PowerMap *map)
{
    const float *params = values->numbers;
    int type = (int)params[FX_TYPE];
    float wah = fabsf(params[FX_ALIENWAH_FEEDBACK]);
    switch (type) {
    case EFFECT_REVERB:
        return reverb(params, map);
    case EFFECT_ECHO:
        recirculate(map, params[FX_ECHO_TIME], params[FX_ECHO_FEEDBACK]);
        return 1;
    case EFFECT_CHORUS:
        recirculate(map, params[FX_CHORUS_DELAY] + params[FX_CHORUS_DEPTH] / 2, params[FX_CHORUS_FEEDBACK]);
        return 1;
    case EFFECT_PHASER:
        return 1 / (1 - min_of(square(params[FX_PHASER_FEEDBACK]), 0.95F));
    case EFFECT_ALIENWAH:
        return square(0.5F + 5 * wah) * (1 - wah) * (1 - square(wah) / 2) / (1 + wah);
    default:
        break;
    }
    for (int slice = 0; slice < POWER_SLICES; slice++) {
        if (type == EFFECT_DISTORTION)
            distort(params, &map->slices[slice]);
        else if (type == EFFECT_EQ)
            equalize(params, &map->slices[slice]);
        else if (type == EFFECT_DYNAMIC)
            sweep_filter(values, &map->slices[slice]);
    }
    return 1;
}

float effect_power_apply(const EffectValues *values, PowerMap *wet)
{
    const float *params = values->numbers;
    const EffectKind *kind = effect_kind((int)params[FX_TYPE]);
    float dry_gain = 1, wet_gain = 0, level = kind ? db_to_gain(params[FX_LEVEL]) : 1;
    if (kind)
        effect_mix_gains(kind, params[FX_MIX], &dry_gain, &wet_gain);
    float gain = wet_gain > 0 ? make_wet(values, wet) * square(level * wet_gain) : 0;
    for (int slice = 0; slice < POWER_SLICES; slice++)
        power_scale(&wet->slices[slice], gain);
    return square(level * dry_gain);
}
