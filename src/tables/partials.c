#include "tables/partials.h"

#include "dsp/fastmath.h"
#include "tables/oscillator.h"

static double ratio_of(const LayerValues *values, int harmonic)
{
    const NumberList *ratios = values->lists[P_PAD_RATIOS];
    double ratio = list_length(ratios) > 0 ? ratios->values[harmonic - 1] : (double)harmonic;
    return pow(ratio, values->numbers[P_PAD_STRETCH]);
}

bool partials_find(const LayerValues *values, const TableModulation *modulation, double fundamental_hz,
                   FftPlans *plans, Partials *partials)
{
    (void)fundamental_hz;
    Harmonics harmonics;
    if (!oscillator_harmonics(values, plans, &harmonics))
        return false;

    const ParamSpec *bandwidth = &param_scopes[SCOPE_LAYER].specs[P_PAD_BANDWIDTH];
    float cents =
        param_snap(bandwidth, values->numbers[P_PAD_BANDWIDTH] * exp2f(modulation->bandwidth_octaves));
    /* Even a tenth of a cent makes high harmonics fade slowly in and out, so the very bottom of the range
     * bends down to no width at all. At one cent the difference is half a percent. */
    if (values->numbers[P_PAD_NORMALIZE] == NORMALIZE_POWER)
        cents = sqrtf((cents - bandwidth->min) * (cents + bandwidth->min));
    double half_width = (exp2((double)cents / CENTS_PER_OCTAVE) - 1) / 2;
    int listed = list_length(values->lists[P_PAD_RATIOS]);
    partials->count = listed > 0 ? listed : MAX_HARMONICS;
    for (int n = 1; n <= partials->count; n++) {
        double ratio = ratio_of(values, n);
        partials->at[n - 1] = (Partial){
            ratio, half_width * pow(ratio, values->numbers[P_PAD_BANDWIDTH_SCALE]), cabsf(harmonics.at[n])};
    }
    return true;
}
