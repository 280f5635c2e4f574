#include "engine/mix/instrument.h"

#include <stdlib.h>

#include "base/memory.h"
#include "engine/modulation/routes.h"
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

Layer *layer_new(ScopeId scope, const LayerValues *values, SourceMemory *source_memory)
{
    Layer *layer = memory_new_resident(sizeof *layer);
    if (!layer)
        return NULL;
    controls_init(&layer->controls, scope, 1, values->numbers);
    layer->source_memory = source_memory;
    layer->source = scope == SCOPE_LAYER ? source_kind((int)values->numbers[P_LAYER_SOURCE]) : NULL;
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
    routes_connect(instrument);
}
