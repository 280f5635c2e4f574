/* Carries out the control thread's commands. Audio thread. */
#include "engine/engine.h"
#include "engine/routes.h"

static void set_number(Engine *engine, ParamAddress address, float number)
{
    Part *part = &engine->parts[address.part];
    Instrument *instrument = part->instrument;
    switch ((ScopeId)address.scope) {
    case SCOPE_MASTER:
        controls_set(&engine->master, address.item, number, engine_is_sounding(engine));
        if (address.item == P_MASTER_TEMPO)
            engine->timing.tempo_bpm = number;
        break;
    case SCOPE_PART:
        controls_set(&part->controls, address.item, number, part_is_sounding(part));
        break;
    case SCOPE_PATCH:
        controls_set(&instrument->controls, address.item, number, instrument->voice_count > 0);
        break;
    case SCOPE_ROUTE:
        controls_set(&instrument->routes, address.index * ROUTE_PARAM_COUNT + address.item, number,
                     instrument->voice_count > 0);
        routes_connect(instrument);
        break;
    default: {
        Layer *layer = instrument->layer_at[address.index];
        controls_set(&layer->controls, address.item, number, layer->voices != NULL);
        layer->is_routed_stale = true;
    }
    }
}

/* Returns false, changing nothing, while there is no room to hand the old list back. */
static bool set_list(Engine *engine, ParamAddress address, NumberList *list)
{
    NumberList **place =
        &engine->parts[address.part].instrument->layer_at[address.index]->lists[address.item];
    if (!ring_push(&engine->notices, &(Notice){NOTICE_FREE_MEMORY, .memory = *place}))
        return false;
    *place = list;
    return true;
}

static void set_instrument(Part *part, Instrument *instrument)
{
    part->instrument = instrument;
    if (instrument) {
        instrument->part = part;
        instrument->older = part->instruments;
        part->instruments = instrument;
    }
}

static bool apply(Engine *engine, const EngineCommand *command)
{
    Part *part = &engine->parts[command->address.part];
    switch (command->kind) {
    case COMMAND_SET_NUMBER:
        set_number(engine, command->address, command->number);
        break;
    case COMMAND_SET_LIST:
        return set_list(engine, command->address, command->list);
    case COMMAND_SET_INSTRUMENT:
        set_instrument(part, command->instrument);
        break;
    case COMMAND_EQUIP_FORMANTS:
        pool_equip_formants(&engine->pool, command->formant_banks);
        break;
    case COMMAND_ADD_LAYER:
        instrument_add_layer(part->instrument, command->address.index, command->layer);
        break;
    }
    return true;
}

void commands_apply(Engine *engine)
{
    /* Bounded, so that a writer who never pauses cannot hold up the block. */
    for (size_t i = 0; i < engine->commands.capacity; i++) {
        const EngineCommand *command = ring_peek(&engine->commands);
        if (!command || !apply(engine, command))
            return;
        ring_drop(&engine->commands);
    }
}
