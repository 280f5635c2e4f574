#include "engine/mix/instrument.h"

#include <stdlib.h>

#include "base/memory.h"
#include "params/value.h"

Instrument *instrument_new(const float *patch_numbers)
{
    Instrument *instrument = memory_new_resident(sizeof *instrument);
    if (instrument) {
        controls_init(&instrument->controls, SCOPE_PATCH, 1, patch_numbers);
        matrix_init(&instrument->matrix);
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
        lfo_start(&layer->continuous_lfos[target], values->numbers + lfo_params[target], NULL,
                  &layer->random);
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
    if (instrument)
        lists_free(instrument->matrix.points, MODULATORS);
    free(instrument);
}

/* Routes to one parameter add up, so if one of them varies, all are taken. */
static void find_varying_wires(Layer *layer, const Matrix *matrix)
{
    const Wires *wires = &layer->wires;
    bool varies[MAX_SOUND_PARAMS] = {0};
    for (const struct Wire *wire = wires->at; wire < wires->at + wires->count; wire++)
        varies[wire->item] |=
            matrix_route_is_per_note(matrix, wire->route) || matrix_route_has_modulator(matrix, wire->route);
    layer->varying_wires.count = 0;
    layer->varying_parts = 0;
    for (const struct Wire *wire = wires->at; wire < wires->at + wires->count; wire++) {
        if (varies[wire->item]) {
            wires_add(&layer->varying_wires, wire->route, wire->item);
            layer->varying_parts |= plan_parts_reached_by(wire->item);
        }
    }
}

/* The morph is worked out for each voice by itself, which leaves the rest of their plan shared.
 * A macro that is left at rest costs a voice nothing. */
static void connect_layer(Layer *layer, const Matrix *matrix, ParamAddress address)
{
    layer->wires.count = layer->working_wires.count = layer->morph_wires.count = layer->table_wires.count = 0;
    layer->has_note_routes = layer->has_pressure_routes = layer->has_moving_routes = false;
    layer->is_routed_stale = true;
    layer->routed_parts = 0;
    plan_outdate(&layer->plan);
    for (int route = 0; route < MAX_ROUTES; route++) {
        ParamAddress target = matrix->targets[route];
        int only = (int)matrix_route(matrix, route)[P_ROUTE_LAYER];
        if (target.scope != address.scope || !matrix_route_is_on(matrix, route) ||
            (only != 0 && only != param_layer(address) + 1) ||
            (target.scope == SCOPE_OSCILLATOR && target.index != address.index % MAX_OSCILLATORS))
            continue;
        if (param_spec(target)->flags & TABLE) {
            wires_add(&layer->table_wires, route, target.item);
        } else if (target.scope == SCOPE_LAYER && target.item == P_PAD_MORPH) {
            wires_add(&layer->morph_wires, route, target.item);
        } else {
            wires_add(&layer->wires, route, target.item);
            if (!(matrix->resting_routes >> route & 1))
                wires_add(&layer->working_wires, route, target.item);
            layer->routed_parts |= plan_parts_reached_by(target.item);
            layer->has_moving_routes |= matrix_route_has_modulator(matrix, route);
            layer->has_note_routes |= matrix_route_is_per_note(matrix, route);
            layer->has_pressure_routes |= matrix_route_feels_pressure(matrix, route);
        }
    }
    find_varying_wires(layer, matrix);
}

void instrument_connect_routes(Instrument *instrument)
{
    matrix_connect(&instrument->matrix);
    for (int index = 0; index < MAX_LAYERS; index++) {
        Layer *layer = instrument->layer_at[index];
        if (layer)
            connect_layer(layer, &instrument->matrix, (ParamAddress){SCOPE_LAYER, .index = index});
        for (int own = 0; layer && own < MAX_OSCILLATORS; own++)
            if (layer->oscillators[own])
                connect_layer(layer->oscillators[own], &instrument->matrix,
                              (ParamAddress){SCOPE_OSCILLATOR, .index = index * MAX_OSCILLATORS + own});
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
