#include "engine/mix/instrument.h"

#include <stdlib.h>

#include "base/memory.h"
#include "params/value.h"

Instrument *instrument_new(const float *patch_numbers, const float *route_numbers)
{
    Instrument *instrument = memory_new_resident(sizeof *instrument);
    if (instrument) {
        controls_init(&instrument->controls, SCOPE_PATCH, 1, patch_numbers);
        controls_init(&instrument->routes, SCOPE_ROUTE, MAX_ROUTES, route_numbers);
    }
    return instrument;
}

Layer *layer_new(ScopeId scope, const LayerValues *values, const SourceKind *source,
                 SourceMemory *source_memory)
{
    Layer *layer = memory_new_resident(sizeof *layer);
    if (!layer)
        return NULL;
    controls_init(&layer->controls, scope, 1, values->numbers);
    layer->source_memory = source_memory;
    layer->source = source && source->render ? source : NULL;
    for (int i = 0; i < layer->controls.spec_count; i++) {
        const NumberList *list = values->lists[i];
        if (!list || (layer->controls.specs[i].flags & TABLE))
            continue;
        layer->lists[i] = list_new(list->values, list->count);
        if (!layer->lists[i]) {
            layer_free(layer);
            return NULL;
        }
    }
    for (int target = 0; target < MODULATION_TARGETS; target++)
        lfo_start(&layer->continuous_lfos[target], values->numbers + lfo_params[target], &layer->random);
    return layer;
}

static void free_one(Layer *layer)
{
    if (layer)
        lists_free(layer->lists, MAX_SOUND_PARAMS);
    free(layer);
}

void layer_free(Layer *layer)
{
    for (int i = 0; layer && i < MAX_OSCILLATORS; i++)
        free_one(layer->oscillators[i]);
    free_one(layer);
}

void instrument_free(Instrument *instrument)
{
    for (int i = 0; instrument && i < MAX_LAYERS; i++)
        layer_free(instrument->layer_at[i]);
    for (int i = 0; instrument && i < PATCH_EFFECTS; i++)
        effect_slot_destroy(&instrument->effects[i]);
    free(instrument);
}

void instrument_connect_routes(Instrument *instrument)
{
    for (Layer *layer = instrument->layers; layer; layer = layer->next) {
        layer->route_count = 0;
        layer->has_note_routes = false;
        layer->is_routed_stale = true;
    }
    for (int route = 0; route < MAX_ROUTES; route++) {
        const float *params = instrument->routes.value + route * ROUTE_PARAM_COUNT;
        int item = params[P_ROUTE_SOURCE] == FROM_OFF ? -1 : param_routable_item(params[P_ROUTE_TARGET]);
        for (int index = 0; item >= 0 && index < MAX_LAYERS; index++) {
            Layer *layer = instrument->layer_at[index];
            if (!layer || (params[P_ROUTE_LAYER] != 0 && (int)params[P_ROUTE_LAYER] != index + 1))
                continue;
            layer->routes[layer->route_count++] = (LayerRoute){(uint8_t)route, (uint16_t)item};
            int source = (int)params[P_ROUTE_SOURCE];
            layer->has_note_routes |= source == FROM_VELOCITY || source == FROM_KEY || source == FROM_RANDOM;
        }
    }
}

void instrument_add_layer(Instrument *instrument, int index, Layer *layer)
{
    instrument->layer_at[index] = layer;
    layer->instrument = instrument;
    layer->random += index;
    for (int i = 0; i < MAX_OSCILLATORS; i++) {
        if (layer->oscillators[i]) {
            layer->oscillators[i]->instrument = instrument;
            layer->oscillators[i]->parent = layer;
        }
    }
    Layer **link = &instrument->layers;
    for (int i = 0; i < MAX_LAYERS; i++) {
        if (instrument->layer_at[i]) {
            *link = instrument->layer_at[i];
            link = &(*link)->next;
        }
    }
    instrument_connect_routes(instrument);
}
