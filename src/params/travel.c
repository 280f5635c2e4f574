#include "params/travel.h"

#include "dsp/fastmath.h"
#include "params/targets.h"

static float top_of_travel(const ParamSpec *spec)
{
    return spec->type == TYPE_CHOICE ? (float)(spec->choices_on_fader - 1) : spec->max;
}

float param_from_position(const ParamSpec *spec, float position)
{
    if (!(position > 0))
        return spec->min;
    if (position >= 1)
        return param_snap(spec, top_of_travel(spec));
    if (spec->curve == CURVE_LOG || spec->curve == CURVE_DOUBLING)
        return param_snap(spec, spec->min * powf(spec->max / spec->min, position));
    if (spec->curve == CURVE_QUARTIC)
        position = position * position * position * position;
    return param_snap(spec, lerp(spec->min, top_of_travel(spec), position));
}

float param_to_position(const ParamSpec *spec, float value)
{
    float top = top_of_travel(spec);
    if (top == spec->min)
        return 0;
    if (spec->curve == CURVE_LOG || spec->curve == CURVE_DOUBLING)
        return logf(value / spec->min) / logf(spec->max / spec->min);
    float share = (min_of(value, top) - spec->min) / (top - spec->min);
    return spec->curve == CURVE_QUARTIC ? sqrtf(sqrtf(share)) : share;
}

float param_snap(const ParamSpec *spec, float value)
{
    if (spec->type == TYPE_TARGET)
        return target_find(value, &(ParamAddress){0}) ? value : 0;
    value = clamp(value, spec->min, spec->max);
    if (spec->curve == CURVE_DOUBLING)
        return exp2f(roundf(log2f(value)));
    return spec->type == TYPE_REAL ? value : roundf(value);
}
