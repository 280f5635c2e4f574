#include "engine/voice/tuning.h"

#define FARTHEST_OCTAVES 10.0

static int floor_divide(int a, int b)
{
    return a / b - (a % b < 0);
}

static double degree_cents(const NumberList *scale, int degree)
{
    int size = list_length(scale);
    if (size == 0)
        return 100.0 * degree;
    int periods = floor_divide(degree, size);
    int step = degree - periods * size;
    return (double)periods * scale->values[size - 1] + (step > 0 ? scale->values[step - 1] : 0);
}

static double key_cents(const Tuning *tuning, int key)
{
    int steps = key - (int)(tuning->params[P_TUNING_MIDDLE_KEY] + tuning->params[P_TUNING_SHIFT]);
    int size = list_length(tuning->map);
    if (size == 0)
        return degree_cents(tuning->scale, steps);
    int repeats = floor_divide(steps, size);
    int degree = (int)tuning->map->values[steps - repeats * size];
    int period = (int)tuning->params[P_TUNING_MAP_PERIOD];
    if (period == 0)
        period = list_length(tuning->scale) > 0 ? tuning->scale->count : 12;
    if (degree < 0)
        return NAN;
    return repeats * degree_cents(tuning->scale,
                                  tuning->params[P_TUNING_MAP_FALLS] == SWITCH_ON ? -period : period) +
           degree_cents(tuning->scale, degree + (int)tuning->params[P_TUNING_MAP_OFFSET]);
}

/* A silent reference key takes the place of the nearest sounding one below it. */
static double reference_cents(const Tuning *tuning)
{
    int key = (int)tuning->params[P_TUNING_REFERENCE_KEY];
    double cents = key_cents(tuning, key);
    for (int below = 1; isnan(cents) && below < list_length(tuning->map); below++)
        cents = key_cents(tuning, key - below);
    return cents;
}

float tuning_pitch(const Tuning *tuning, int key)
{
    const float *params = tuning->params;
    int played = clamp_int(key, 0, MIDI_MAX);
    if (played < (int)params[P_TUNING_FIRST_KEY] || played > (int)params[P_TUNING_LAST_KEY])
        return NAN;
    if (params[P_TUNING_INVERT] == SWITCH_ON)
        key = 2 * (int)params[P_TUNING_INVERT_CENTER] - key;
    double pitch = (key_cents(tuning, key) - reference_cents(tuning)) / CENTS_PER_OCTAVE +
                   log2((double)params[P_TUNING_REFERENCE_PITCH] / REFERENCE_HZ);
    return isnan(pitch) ? NAN : (float)fmin(fmax(pitch, -FARTHEST_OCTAVES), FARTHEST_OCTAVES);
}
