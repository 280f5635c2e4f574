#include "tables/harmonics.h"

#include "dsp/fastmath.h"

#define DB_PER_OCTAVE_PER_POLE 6.0206F

void harmonics_stack(Harmonics *harmonics, NumberList *const *lists)
{
    const Harmonics base = *harmonics;
    const NumberList *phases = lists[OSC_PHASES];
    *harmonics = (Harmonics){0};
    for (int copy = 1; copy <= list_length(lists[OSC_HARMONICS]); copy++) {
        double degrees = copy <= list_length(phases) ? phases->values[copy - 1] : 0;
        double complex turn = cexp(I * degrees * M_PI / 180);
        double complex weight = lists[OSC_HARMONICS]->values[copy - 1];
        for (int n = 1; n * copy <= MAX_HARMONICS; n++) {
            weight *= turn;
            harmonics->at[n * copy] += (float complex)weight * base.at[n];
        }
    }
}

/* A Butterworth low-pass of any slope, at `ratio` times its corner. */
static float roll_off(float ratio, float slope_db)
{
    return (float)(1 / sqrt(1 + pow(ratio, 2.0 * slope_db / DB_PER_OCTAVE_PER_POLE)));
}

static float filter_gain(const float *params, const NumberList *curve, int n)
{
    float ratio = (float)n / params[OSC_HARMONIC_CUTOFF];
    float slope_db = params[OSC_HARMONIC_SLOPE];
    float gain = db_to_gain(params[OSC_HARMONIC_GAIN]);
    float off_centre = fabsf(ratio - 1 / ratio);
    switch ((int)params[OSC_HARMONIC_FILTER]) {
    case HARMONIC_LOWPASS:
        return roll_off(ratio, slope_db);
    case HARMONIC_HIGHPASS:
        return roll_off(1 / ratio, slope_db);
    case HARMONIC_BANDPASS:
        return roll_off(off_centre, slope_db);
    case HARMONIC_BANDSTOP:
        return off_centre > 0 ? roll_off(1 / off_centre, slope_db) : 0;
    case HARMONIC_LOWSHELF:
        return powf(gain, powf(roll_off(ratio, slope_db), 2));
    case HARMONIC_HIGHSHELF:
        return powf(gain, powf(roll_off(1 / ratio, slope_db), 2));
    case HARMONIC_COMB:
        return lerp(1, gain, powf(sinf(PI_F * ratio), 2));
    case HARMONIC_SINGLE:
        return n == lroundf(params[OSC_HARMONIC_CUTOFF]) ? gain : 1;
    default:
        return list_length(curve) > 0 ? db_to_gain(curve->values[clamp_int(n, 1, curve->count) - 1]) : 1;
    }
}

void harmonics_filter(Harmonics *harmonics, const float *params, NumberList *const *lists)
{
    for (int n = 1; n <= MAX_HARMONICS && params[OSC_HARMONIC_FILTER] != HARMONIC_OFF; n++)
        harmonics->at[n] *= filter_gain(params, lists[OSC_HARMONIC_CURVE], n);
}

void harmonics_adjust(Harmonics *harmonics, const float *params)
{
    if (params[OSC_ADJUST] == ADJUST_OFF)
        return;
    float strongest = 0;
    for (int n = 0; n <= MAX_HARMONICS; n++)
        strongest = max_of(strongest, cabsf(harmonics->at[n]));
    float level = db_to_gain(params[OSC_ADJUST_LEVEL]);
    for (int n = 1; n <= MAX_HARMONICS; n++) {
        float size = cabsf(harmonics->at[n]);
        if (size == 0)
            continue;
        float share = size / strongest;
        if (params[OSC_ADJUST] == ADJUST_POWER)
            share = powf(share, params[OSC_ADJUST_POWER]);
        else if (params[OSC_ADJUST] == ADJUST_LIMIT)
            share = min_of(1, share / level);
        else if (share < level)
            share = 0;
        harmonics->at[n] = harmonics->at[n] / size * share;
    }
}

static float complex harmonic_or_zero(const Harmonics *harmonics, double n)
{
    return n >= 1 && n <= MAX_HARMONICS ? harmonics->at[(int)n] : 0;
}

void harmonics_shift(Harmonics *harmonics, const float *params)
{
    const Harmonics old = *harmonics;
    for (int n = 1; n <= MAX_HARMONICS; n++)
        harmonics->at[n] = harmonic_or_zero(&old, n - (int)params[OSC_SHIFT]);
}

static float complex interpolate(const Harmonics *harmonics, double place)
{
    float share = (float)(place - floor(place));
    return harmonic_or_zero(harmonics, floor(place)) * (1 - share) +
           harmonic_or_zero(harmonics, floor(place) + 1) * share;
}

/* The mean from `low` to `high`, where harmonic n fills the stretch from n - 1 to n. */
static float complex mean_between(const Harmonics *harmonics, double low, double high)
{
    float complex sum = 0;
    for (int n = (int)fmin(low, MAX_HARMONICS) + 1; n <= MAX_HARMONICS && n - 1 < high; n++)
        sum += harmonics->at[n] * (float)(fmin(n, high) - fmax(n - 1, low));
    return sum / (float)(high - low);
}

/* Each harmonic is shared between the two that its frequency now lies between. */
static void share_out(const Harmonics *old, double ratio, Harmonics *harmonics)
{
    for (int n = 1; n <= MAX_HARMONICS; n++) {
        int below = (int)(n / ratio);
        float share = (float)(n / ratio - below);
        harmonics->at[below > 0 ? below : 1] += old->at[n] * (1 - share);
        harmonics->at[below + 1] += old->at[n] * share;
    }
}

void harmonics_resample(Harmonics *harmonics, const float *params, double fundamental_hz)
{
    if (params[OSC_RESAMPLE] == RESAMPLE_OFF)
        return;
    double ratio = pow(fundamental_hz / params[OSC_BASE_FREQUENCY], params[OSC_RESAMPLE_AMOUNT]);
    bool is_linear = params[OSC_RESAMPLE] == RESAMPLE_LINEAR;
    Harmonics old = *harmonics;
    *harmonics = (Harmonics){0};
    if (is_linear && ratio > 1) {
        share_out(&old, ratio, harmonics);
        return;
    }
    for (int n = 1; n <= MAX_HARMONICS && !is_linear; n++)
        old.at[n] = -I * cabsf(old.at[n]);
    for (int n = 1; n <= MAX_HARMONICS; n++)
        harmonics->at[n] = ratio > 1 ? mean_between(&old, (n - 1) * ratio, n * ratio)
                                     : interpolate(&old, fmax(n * ratio, !is_linear));
}

void harmonics_favour_multiples(Harmonics *harmonics, const float *params)
{
    int kind = (int)params[OSC_MULTIPLES];
    int factor = (int)params[OSC_MULTIPLES_OF];
    float amount = params[OSC_MULTIPLES_AMOUNT];
    for (int n = MAX_HARMONICS; n >= 1 && kind != MULTIPLES_OFF; n--) {
        bool is_multiple = n % factor == 0;
        if (kind == MULTIPLES_ODD ? n % 2 == 0 : kind == MULTIPLES_COPY || !is_multiple)
            harmonics->at[n] *= 1 - amount;
        if (kind == MULTIPLES_COPY && is_multiple)
            harmonics->at[n] += amount * harmonics->at[n / factor];
    }
}
