#include "engine/modulation/routes.h"

#define CURVE_OCTAVES 3.0F

float routes_source(const RouteInputs *inputs, int source, int controller)
{
    const float *controllers = inputs->controllers;
    const Expression *expression = inputs->expression;
    if (source >= FROM_MACRO_1 && source <= FROM_MACRO_8)
        return moved_by_share(inputs->macros[(source - FROM_MACRO_1) * MACRO_PARAM_COUNT + P_MACRO_VALUE],
                              inputs->macro_offsets[source - FROM_MACRO_1], 0, 1);
    if (source >= FROM_LFO_1 && source <= FROM_ENV_2) {
        const Matrix *matrix = inputs->matrix;
        int index = source - FROM_LFO_1;
        return (matrix->free & ~matrix->per_note) >> index & 1 ? matrix->free_values[index]
                                                               : inputs->modulators[index];
    }
    switch (source) {
    case FROM_WHEEL:
        return controllers[CC_WHEEL] * PER_MIDI_MAX * inputs->wheel_depth;
    case FROM_PRESSURE:
        return max_of(expression->pressure, controllers[CONTROL_PRESSURE] * PER_MIDI_MAX);
    case FROM_CHANNEL_PRESSURE:
        return controllers[CONTROL_PRESSURE] * PER_MIDI_MAX;
    case FROM_KEY_PRESSURE:
        return expression->pressure;
    case FROM_VELOCITY:
        return inputs->note->velocity;
    case FROM_RELEASE_VELOCITY:
        return expression->release_velocity;
    case FROM_KEY:
        return inputs->note->pitch;
    case FROM_CC:
        return max_of(0, controllers[controller] + (controller == CC_CUTOFF ? expression->timbre : 0)) *
               PER_MIDI_MAX;
    case FROM_BEND:
        return controllers[CONTROL_BEND] * PER_MIDI_MAX;
    case FROM_RANDOM:
        return inputs->note->random;
    default:
        return 0;
    }
}

/* Keeps 0 and 1 in place, and has a finite slope throughout. Beyond 1 it is straight. */
static float curved(float value, float curve)
{
    float size = fabsf(value);
    return curve == 0 || size >= 1 ? value : value / lerp(fast_exp2(CURVE_OCTAVES * curve), 1, size);
}

float routes_change(const RouteInputs *inputs, int route)
{
    const float *params = inputs->routes + route * ROUTE_PARAM_COUNT;
    int controller = (int)params[P_ROUTE_CC];
    float value =
        curved(routes_source(inputs, (int)params[P_ROUTE_SOURCE], controller), params[P_ROUTE_CURVE]) -
        curved(params[P_ROUTE_CENTER], params[P_ROUTE_CURVE]);
    if (params[P_ROUTE_VIA] != FROM_OFF)
        value *= routes_source(inputs, (int)params[P_ROUTE_VIA], controller);
    return params[P_ROUTE_AMOUNT] * value;
}

/* Routes to one parameter add up before its range applies. */
static void move(const Wires *wires, float *changes, const ParamSpec *specs, const float *stored,
                 float *routed)
{
    for (int i = 0; i < wires->count; i++)
        routed[wires->at[i].item] = 0;
    for (int i = 0; i < wires->count; i++)
        routed[wires->at[i].item] += changes[i];
    for (int i = 0; i < wires->count; i++) {
        int item = wires->at[i].item;
        changes[i] = routes_moved(&specs[item], stored[item], routed[item]);
    }
    for (int i = 0; i < wires->count; i++)
        routed[wires->at[i].item] = changes[i];
}

/* A release time must follow the key-up at once, where a level must glide. */
void routes_apply(const RouteInputs *inputs, const Wires *wires, const ParamSpec *specs, const float *stored,
                  float *routed)
{
    Expression at_once = *inputs->expression;
    at_once.release_velocity = inputs->note->expression.release_velocity;
    RouteInputs unsmoothed = *inputs;
    unsmoothed.expression = &at_once;
    float changes[MAX_ROUTES];
    for (int i = 0; i < wires->count; i++)
        changes[i] =
            routes_change(specs[wires->at[i].item].flags & SMOOTH ? inputs : &unsmoothed, wires->at[i].route);
    move(wires, changes, specs, stored, routed);
}

void routes_apply_shared(const Matrix *matrix, const Wires *wires, const ParamSpec *specs,
                         const float *stored, float *routed)
{
    float changes[MAX_ROUTES];
    for (int i = 0; i < wires->count; i++)
        changes[i] = matrix->shared_changes[wires->at[i].route];
    move(wires, changes, specs, stored, routed);
}
