#include "tables/partials.h"

#include "dsp/fastmath.h"
#include "params/travel.h"
#include "tables/oscillator.h"
#include "tables/positions.h"
#include "tables/resonance.h"

enum { SKETCHED_PARTIALS = 256 };

static double ratio_of(const LayerValues *values, int harmonic)
{
    const NumberList *ratios = values->lists[P_PAD_RATIOS];
    return position_of(values->numbers + P_PAD_POSITIONS,
                       list_length(ratios) > 0 ? ratios->values[harmonic - 1] : (double)harmonic,
                       values->numbers[P_PAD_STRETCH]);
}

static double first_half_width(const float *numbers, const TableModulation *modulation, double fundamental_hz)
{
    const ParamSpec *bandwidth = &param_scopes[SCOPE_LAYER].specs[P_PAD_BANDWIDTH];
    float octaves = modulation->bandwidth_octaves +
                    modulation->bandwidth_key_track * log2f((float)fundamental_hz / REFERENCE_HZ);
    float cents = param_snap(bandwidth, numbers[P_PAD_BANDWIDTH] * fast_exp2(octaves));
    /* Even a tenth of a cent makes high harmonics fade slowly in and out, so the very bottom of the range
     * bends down to no width at all. At one cent the difference is half a percent. */
    if (numbers[P_PAD_NORMALIZE] == NORMALIZE_POWER)
        cents = sqrtf((cents - bandwidth->min) * (cents + bandwidth->min));
    return (exp2((double)cents / CENTS_PER_OCTAVE) - 1) / 2;
}

/* Gains are taken relative to the highest, so that none overflows. */
static void resonate(const LayerValues *values, const TableModulation *modulation, double fundamental_hz,
                     Partials *partials)
{
    Resonance resonance = resonance_of(values, modulation);
    float db[MAX_HARMONICS] = {0};
    float highest_db = -INFINITY;
    for (int i = 0; i < partials->count; i++) {
        db[i] = resonance_db(&resonance, partials->at[i].ratio * fundamental_hz);
        highest_db = max_of(highest_db, db[i]);
    }
    if (values->numbers[P_PAD_PROTECT_FUNDAMENTAL] == SWITCH_ON)
        db[0] = highest_db;
    for (int i = 0; i < partials->count; i++)
        partials->at[i].amplitude *= db_to_gain(db[i] - highest_db);
}

int partials_anchor(const LayerValues *values, double hz)
{
    const NumberList *anchors = values->lists[P_PAD_ANCHORS];
    int nearest = 0;
    double least = INFINITY;
    for (int i = 0; i < anchors->count; i++) {
        double ratio = anchors->values[i] > hz ? anchors->values[i] / hz : hz / anchors->values[i];
        nearest = ratio < least ? i : nearest;
        least = ratio < least ? ratio : least;
    }
    return nearest;
}

/* The pitch for which the spectrum is made. */
static double anchor_of(const LayerValues *values, double fundamental_hz)
{
    const NumberList *anchors = values->lists[P_PAD_ANCHORS];
    return list_length(anchors) > 0 ? anchors->values[partials_anchor(values, fundamental_hz)]
                                    : fundamental_hz;
}

static void place(const LayerValues *values, const TableModulation *modulation, double fundamental_hz,
                  const Harmonics *harmonics, int most, Partials *partials)
{
    double half_width = first_half_width(values->numbers, modulation, fundamental_hz);
    int listed = list_length(values->lists[P_PAD_RATIOS]);
    partials->count = listed > 0 ? listed : most;
    for (int n = 1; n <= partials->count; n++) {
        double ratio = ratio_of(values, n);
        double power = values->numbers[P_PAD_BANDWIDTH_SCALE];
        double scale = !(ratio > 0) ? 0 : power == 1 ? ratio : pow(ratio, power);
        partials->at[n - 1] = (Partial){ratio, half_width * scale, cabsf(harmonics->at[n])};
    }
    if (resonance_is_used(values))
        resonate(values, modulation, anchor_of(values, fundamental_hz), partials);
}

bool partials_find(const LayerValues *values, const TableModulation *modulation, double fundamental_hz,
                   FftPlans *plans, Partials *partials)
{
    Harmonics harmonics;
    if (!oscillator_harmonics(values->numbers + P_PAD_WAVE, values->lists + P_PAD_WAVE,
                              anchor_of(values, fundamental_hz), plans, &harmonics))
        return false;
    place(values, modulation, fundamental_hz, &harmonics, MAX_HARMONICS, partials);
    return true;
}

bool partials_sketch(const LayerValues *values, double fundamental_hz, FftPlans *plans, Partials *partials)
{
    Harmonics harmonics;
    if (!oscillator_sketch(values->numbers + P_PAD_WAVE, values->lists + P_PAD_WAVE,
                           anchor_of(values, fundamental_hz), plans, &harmonics))
        return false;
    place(values, &(TableModulation){0}, fundamental_hz, &harmonics, SKETCHED_PARTIALS, partials);
    return true;
}
