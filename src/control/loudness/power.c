#include "control/loudness/power.h"

#define SEMITONE 1.0594631F
#define LOWEST_HZ 8.1757989F
#define FAINT_SHARE 1e-5F /* of a slice's power */

float power_sum(const PowerSlice *slice)
{
    float sum = 0;
    for (int band = 0; band < POWER_BANDS; band++)
        sum += slice->bands[band];
    return sum;
}

void power_scale(PowerSlice *slice, float gain)
{
    for (int band = 0; band < POWER_BANDS; band++)
        slice->bands[band] *= gain;
}

void power_add(PowerSlice *to, const PowerSlice *from, float gain)
{
    for (int band = 0; band < POWER_BANDS; band++)
        to->bands[band] += gain * from->bands[band];
}

void power_add_map(PowerMap *to, const PowerMap *from, float gain)
{
    for (int slice = 0; slice < POWER_SLICES; slice++)
        power_add(&to->slices[slice], &from->slices[slice], gain);
}

void power_respond(PowerSlice *slice, SvfResponse response, float hz, int stages)
{
    float ratio = LOWEST_HZ / (response.corner * clamp(hz, 1, 2 * MODEL_RATE_HZ));
    for (int band = 0; band < POWER_BANDS; band++) {
        if (slice->bands[band] > 0) {
            float gain =
                (square(response.low - response.high * square(ratio)) + square(response.band * ratio)) /
                (square(1 - square(ratio)) + square(response.damping * ratio));
            for (int stage = 0; stage < stages; stage++)
                slice->bands[band] *= gain;
        }
        ratio *= SEMITONE;
    }
}

static void through_formants(PowerSlice *slice, const float *params, NumberList *const *lists,
                             float cutoff_hz)
{
    FilterBlend blend;
    filter_blend_settle(&blend, params);
    FormantBank formants;
    Filter filter = {.formants = &formants};
    filter_aim(&filter, &blend,
               &(FilterAim){params, lists, cutoff_hz, params[FILTER_Q], 1 / MODEL_RATE_HZ, 0, 0});
    float faint = FAINT_SHARE * power_sum(slice), frequency = LOWEST_HZ / MODEL_RATE_HZ;
    for (int band = 0; band < POWER_BANDS; band++) {
        slice->bands[band] *=
            slice->bands[band] > faint ? square((float)filter_gain_at(&filter, frequency)) : 0;
        frequency *= SEMITONE;
    }
}

void power_filter(PowerSlice *slice, const float *params, NumberList *const *lists, float cutoff_hz)
{
    int type = (int)params[FILTER_TYPE], stages = (int)params[FILTER_STAGES];
    if (type == FILTER_FORMANT)
        through_formants(slice, params, lists, cutoff_hz);
    else if (type != FILTER_OFF)
        power_respond(slice, filter_response(type, stages, params[FILTER_Q], params[FILTER_GAIN]), cutoff_hz,
                      stages);
}
