#include "control/curves.h"

#include <stdlib.h>

#include "effects/effect.h"
#include "filters/filter.h"
#include "tables/builder.h"
#include "tables/zones.h"

double curve_hz_at(Curve curve, double point)
{
    return CURVE_LOW_HZ * pow((double)CURVE_HIGH_HZ / CURVE_LOW_HZ, point / (curve.count - 1));
}

/* Each point shows the strongest bin that falls on it. */
static void trace(const float *amplitudes, const SpectrumGrid *grid, double hz, Curve curve)
{
    float strongest = 1e-30F;
    for (int i = 0; i < curve.count; i++) {
        double last = round(curve_hz_at(curve, i + 0.5) / hz * grid->fundamental_bin);
        double first = round(curve_hz_at(curve, i - 0.5) / hz * grid->fundamental_bin);
        curve.db[i] = 0;
        for (int bin = (int)fmin(first, grid->bins); bin <= last && bin < grid->bins; bin++)
            curve.db[i] = max_of(curve.db[i], amplitudes[bin]);
        strongest = max_of(strongest, curve.db[i]);
    }
    for (int i = 0; i < curve.count; i++)
        curve.db[i] = 20 * log10f(curve.db[i] / strongest + 1e-9F);
}

bool curve_of_spectrum(const LayerValues *values, float pitch, FftPlans *plans, Curve curve)
{
    TableOrder order = {.zone = zone_nearest(pitch, (int)values->numbers[P_PAD_ZONES]),
                        .size_frames = (uint32_t)values->numbers[P_PAD_TABLE_SIZE],
                        .rate_hz = curve.rate_hz};
    SpectrumGrid grid = builder_grid(values, &order);
    float *amplitudes = calloc(spectrum_floats(&grid), sizeof *amplitudes);
    Partials partials;
    bool ok = amplitudes && partials_find(values, &order.modulation, zone_hz(order.zone), plans, &partials);
    if (ok) {
        spectrum_fill(values, &partials, &grid, amplitudes);
        trace(amplitudes, &grid, REFERENCE_HZ * exp2((double)pitch), curve);
    }
    free(amplitudes);
    return ok;
}

void curve_of_filter(const LayerValues *values, float pitch, float level, Curve curve)
{
    const float *params = values->numbers;
    FilterBlend blend;
    filter_blend_settle(&blend, params + P_FILTER_TYPE);
    FormantBank formants;
    Filter filter = {.formants = &formants};
    float octaves = params[P_FILTER_KEY_TRACK] * pitch + level * params[P_FILTER_ENV_DEPTH];
    filter_aim(&filter, &blend,
               &(FilterAim){params + P_FILTER_TYPE, values->lists + P_FILTER_TYPE,
                            params[P_FILTER_CUTOFF] * exp2f(octaves), params[P_FILTER_Q],
                            1 / (float)curve.rate_hz, 0, 0});
    for (int i = 0; i < curve.count; i++) {
        double gain = filter_gain_at(&filter, fmin(curve_hz_at(curve, i) / curve.rate_hz, 0.4999));
        curve.db[i] = (float)(20 * log10(gain + 1e-9));
    }
}

bool curve_of_effect(const EffectValues *values, bool is_send, Curve curve)
{
    float rate_hz = (float)curve.rate_hz;
    Effect *effect = effect_new(values, rate_hz, &kernel_scalar);
    if (!effect)
        return false;
    const float *params = values->numbers;
    effect->kind->aim(effect->state, &(EffectAim){params, rate_hz, 1 / rate_hz, .is_new = true});
    float dry = 0, wet = params[FX_MIX];
    if (!is_send)
        effect_mix_gains(effect->kind, params[FX_MIX], &dry, &wet);
    for (int i = 0; i < curve.count; i++) {
        double complex gain =
            effect->kind->gain_at(effect->state, fmin(curve_hz_at(curve, i) / rate_hz, 0.4999));
        curve.db[i] = (float)(20 * log10(cabs(dry + wet * gain) + 1e-9)) + params[FX_LEVEL];
    }
    effect_free(effect);
    return true;
}
