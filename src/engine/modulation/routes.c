#include "engine/modulation/routes.h"

#include "engine/mix/part.h"

static const float *params_of(const Layer *layer, int route)
{
    return layer->instrument->routes.value + route * ROUTE_PARAM_COUNT;
}

static float source_value(const float *route, const Layer *layer, const float *controllers, const Note *note,
                          const Expression *expression)
{
    switch ((int)route[P_ROUTE_SOURCE]) {
    case FROM_WHEEL:
        return controllers[CC_WHEEL] * PER_MIDI_MAX *
               layer->instrument->part->controls.value[P_MIDI_WHEEL_DEPTH];
    case FROM_PRESSURE:
        return max_of(expression->pressure, controllers[CONTROL_PRESSURE] * PER_MIDI_MAX);
    case FROM_CHANNEL_PRESSURE:
        return controllers[CONTROL_PRESSURE] * PER_MIDI_MAX;
    case FROM_KEY_PRESSURE:
        return expression->pressure;
    case FROM_VELOCITY:
        return note->velocity;
    case FROM_KEY:
        return note->pitch;
    case FROM_CC:
        return max_of(0, controllers[(int)route[P_ROUTE_CC]] +
                             (route[P_ROUTE_CC] == CC_CUTOFF ? expression->timbre : 0)) *
               PER_MIDI_MAX;
    case FROM_BEND:
        return controllers[CONTROL_BEND] * PER_MIDI_MAX;
    default:
        return note->random;
    }
}

const float *routes_apply(Layer *layer, const Note *note, const Expression *expression)
{
    const float *stored = layer->controls.value;
    float *routed = layer->routed;
    if (layer->is_routed_stale)
        memcpy(routed, stored, sizeof layer->routed);
    layer->is_routed_stale = false;

    const LayerRoute *end = layer->routes + layer->route_count;
    for (const LayerRoute *route = layer->routes; route < end; route++)
        routed[route->item] = 0;
    for (const LayerRoute *route = layer->routes; route < end; route++) {
        const float *params = params_of(layer, route->index);
        routed[route->item] += params[P_ROUTE_AMOUNT] *
                               source_value(params, layer, note->channel->controls.value, note, expression);
    }
    /* Routes to one parameter add up before its range applies. */
    float results[MAX_ROUTES];
    for (int i = 0; i < layer->route_count; i++) {
        int item = layer->routes[i].item;
        const ParamSpec *spec = &layer->controls.specs[item];
        results[i] = clamp(param_is_routed_in_octaves(spec) ? stored[item] * fast_exp2(routed[item])
                                                            : stored[item] + routed[item],
                           spec->min, spec->max);
    }
    for (int i = 0; i < layer->route_count; i++)
        routed[layer->routes[i].item] = results[i];
    return routed;
}

TableModulation routes_modulate_tables(const Layer *layer, const Channel *channel, const Note *latest)
{
    const float *controllers = channel->controls.target;
    const float *depths = layer->instrument->part->controls.value;
    TableModulation modulation = {
        .bandwidth_octaves = depths[P_MIDI_BANDWIDTH_DEPTH] * midi_centred(controllers[CC_BANDWIDTH]),
        .resonance_octaves = depths[P_MIDI_RESONANCE_DEPTH] * midi_centred(controllers[CC_BODY_CENTRE]),
        .resonance_width_octaves =
            depths[P_MIDI_RESONANCE_WIDTH_DEPTH] * midi_centred(controllers[CC_BODY_WIDTH])};
    for (const LayerRoute *route = layer->routes; route < layer->routes + layer->route_count; route++) {
        const float *params = layer->instrument->routes.target + route->index * ROUTE_PARAM_COUNT;
        float change =
            params[P_ROUTE_AMOUNT] * source_value(params, layer, controllers, latest, &latest->expression);
        if (route->item == P_PAD_BANDWIDTH && params[P_ROUTE_SOURCE] == FROM_KEY)
            modulation.bandwidth_key_track += params[P_ROUTE_AMOUNT];
        else if (route->item == P_PAD_BANDWIDTH)
            modulation.bandwidth_octaves += change;
        else if (route->item == P_PAD_RESONANCE_SHIFT)
            modulation.resonance_octaves += change;
        else if (route->item == P_PAD_RESONANCE_WIDTH)
            modulation.resonance_width_octaves += change;
    }
    return modulation;
}
