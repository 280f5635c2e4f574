#include "control/rig.h"

#include <stdlib.h>

#include "base/memory.h"

/* Enough for every number outside the patches, and an instrument for each part. */
enum { SETUP_COMMANDS = MASTER_PARAM_COUNT + MAX_PARTS * (PART_PARAM_COUNT + 2) };

static void wait_for_played_tables(void *user)
{
    Rig *rig = user;
    store_poll(rig->store, rig->reporter);
    store_wait(rig->store, TABLES_PLAYED);
}

Rig *rig_new(PadloomMode mode, uint32_t rate_hz, uint64_t seed, const Reporter *reporter)
{
    Rig *rig = calloc(1, sizeof *rig);
    if (!rig)
        return NULL;
    bool is_live = mode == PADLOOM_LIVE;
    rig->reporter = reporter;
    rig->engine = engine_new(rate_hz, seed, (TableWaiter){is_live ? NULL : wait_for_played_tables, rig});
    rig->store = store_new(is_live ? BUILD_IN_BACKGROUND : BUILD_WHEN_AWAITED, rate_hz, seed);
    if (!rig->engine || !rig->store) {
        engine_free(rig->engine);
        store_free(rig->store);
        free(rig);
        return NULL;
    }
    rig->outbox.ring = &rig->engine->commands;
    return rig;
}

static void discard_instrument(Rig *rig, Instrument *instrument)
{
    for (const Layer *layer = instrument ? instrument->layers : NULL; layer; layer = layer->next)
        store_remove_set(rig->store, layer->tables);
    instrument_free(instrument);
}

static void take_notices(Rig *rig)
{
    for (Notice notice; ring_pop(&rig->engine->notices, &notice);) {
        if (notice.kind == NOTICE_FREE_INSTRUMENT)
            discard_instrument(rig, notice.instrument);
        else
            free(notice.memory);
    }
}

/* Does the audio thread's part itself, so that thread must not be running. */
static void deliver_all(Rig *rig)
{
    do {
        outbox_flush(&rig->outbox);
        commands_apply(rig->engine);
        take_notices(rig);
    } while (rig->outbox.count > 0 || ring_peek(&rig->engine->commands));
}

void rig_free(Rig *rig)
{
    if (!rig)
        return;
    deliver_all(rig); /* The engine then holds all that was sent. */
    engine_free(rig->engine);
    store_free(rig->store);
    free(rig->formant_banks);
    free(rig->outbox.waiting);
    free(rig);
}

/* Readies the memory that a value calls for, before the audio thread can see that value. */
static bool equip_for(Rig *rig, const Settings *patch, int layer)
{
    if (rig->formant_banks ||
        settings_number(patch, (ParamAddress){SCOPE_LAYER, 0, layer, P_FILTER_TYPE}) != FILTER_FORMANT)
        return true;
    rig->formant_banks = memory_new_resident(POOL_VOICES * sizeof(FormantBank));
    if (rig->formant_banks)
        outbox_send(&rig->outbox,
                    (EngineCommand){COMMAND_EQUIP_FORMANTS, .formant_banks = rig->formant_banks});
    return rig->formant_banks != NULL;
}

/* Its keyboard is ordered at the next poll, by when the edits that came with it are in too. */
static Layer *make_layer(Rig *rig, const Settings *patch, int index)
{
    LayerValues values;
    if (!equip_for(rig, patch, index) || !patch_layer_values(patch, index, &values))
        return NULL;
    TableSet *tables = store_add_set(rig->store, &values, (PitchRange){1, -1});
    Layer *layer = tables ? layer_new(&values, tables) : NULL;
    if (tables && !layer)
        store_remove_set(rig->store, tables);
    layer_values_free(&values);
    return layer;
}

static Instrument *make_instrument(Rig *rig, const Settings *patch)
{
    float numbers[PATCH_PARAM_COUNT];
    settings_numbers(patch, SCOPE_PATCH, 0, numbers);
    float route_numbers[MAX_ROUTES * ROUTE_PARAM_COUNT];
    for (int route = 0; route < MAX_ROUTES; route++)
        settings_numbers(patch, SCOPE_ROUTE, route, route_numbers + route * ROUTE_PARAM_COUNT);
    Instrument *instrument = instrument_new(numbers, route_numbers);
    for (int index = 0; instrument && index < MAX_LAYERS; index++) {
        if (!patch_has_layer(patch, index))
            continue;
        Layer *layer = make_layer(rig, patch, index);
        if (!layer) {
            discard_instrument(rig, instrument);
            return NULL;
        }
        instrument_add_layer(instrument, index, layer);
    }
    return instrument;
}

static void record_layer(PartRecord *record, int index, const Layer *layer)
{
    record->tables[index] = layer->tables;
    record->outdated_layers |= (uint64_t)1 << index;
}

static void send_instrument(Rig *rig, int part, Instrument *instrument)
{
    PartRecord *record = &rig->parts[part];
    rig->is_settled = false;
    for (int index = 0; index < MAX_LAYERS; index++)
        if (record->tables[index])
            store_retire_set(rig->store, record->tables[index]);
    *record = (PartRecord){.exists = instrument != NULL};
    for (int index = 0; instrument && index < MAX_LAYERS; index++)
        if (instrument->layer_at[index])
            record_layer(record, index, instrument->layer_at[index]);
    outbox_send(&rig->outbox,
                (EngineCommand){COMMAND_SET_INSTRUMENT, {.part = part}, .instrument = instrument});
}

static void send_number(Rig *rig, const Setup *setup, ParamAddress address)
{
    float number = setup_number(setup, address);
    outbox_send(&rig->outbox, (EngineCommand){COMMAND_SET_NUMBER, address, .number = number});
    if (address.scope == SCOPE_MASTER && address.item == P_MASTER_TABLE_MEMORY)
        store_set_budget(rig->store, (uint64_t)number << 20);
}

static void send_scope(Rig *rig, const Setup *setup, ScopeId scope, int part)
{
    for (int item = 0; item < param_scopes[scope].spec_count; item++)
        send_number(rig, setup, (ParamAddress){scope, part, 0, item});
}

bool rig_load_setup(Rig *rig, const Setup *setup)
{
    Instrument *instruments[MAX_PARTS] = {0};
    bool ok = outbox_reserve(&rig->outbox, SETUP_COMMANDS);
    for (int part = 0; ok && part < MAX_PARTS; part++) {
        if (setup_has_part(setup, part)) {
            instruments[part] = make_instrument(rig, &setup->patches[part]);
            ok = instruments[part] != NULL;
        }
    }
    if (ok)
        send_scope(rig, setup, SCOPE_MASTER, 0);
    for (int part = 0; part < MAX_PARTS; part++) {
        if (!ok) {
            discard_instrument(rig, instruments[part]);
        } else if (instruments[part] || rig->parts[part].exists) {
            send_scope(rig, setup, SCOPE_PART, part);
            send_instrument(rig, part, instruments[part]);
        }
    }
    return ok;
}

bool rig_load_part(Rig *rig, const Setup *setup, int part)
{
    Instrument *instrument =
        outbox_reserve(&rig->outbox, SETUP_COMMANDS) ? make_instrument(rig, &setup->patches[part]) : NULL;
    if (!instrument)
        return false;
    if (!rig->parts[part].exists) {
        send_scope(rig, setup, SCOPE_PART, part);
        /* Part 1 stops hearing every channel once it has company. */
        send_number(rig, setup, (ParamAddress){SCOPE_PART, 0, 0, P_PART_CHANNEL});
    }
    send_instrument(rig, part, instrument);
    return true;
}

static bool add_layer(Rig *rig, const Setup *setup, ParamAddress address)
{
    Layer *layer = make_layer(rig, &setup->patches[address.part], address.index);
    if (!layer)
        return false;
    record_layer(&rig->parts[address.part], address.index, layer);
    outbox_send(&rig->outbox, (EngineCommand){COMMAND_ADD_LAYER, address, .layer = layer});
    return true;
}

bool rig_update(Rig *rig, const Setup *setup, ParamAddress address)
{
    PartRecord *record = &rig->parts[address.part];
    const ParamSpec *spec = param_spec(address);
    rig->is_settled = false;
    if (!outbox_reserve(&rig->outbox, 2))
        return false;
    if (param_scopes[address.scope].in_part && !record->exists)
        return rig_load_part(rig, setup, address.part);
    if (address.scope == SCOPE_LAYER && !record->tables[address.index])
        return add_layer(rig, setup, address);

    if (address.scope == SCOPE_LAYER && !equip_for(rig, &setup->patches[address.part], address.index))
        return false;
    bool moves_keyboard =
        address.scope == SCOPE_LAYER && address.item >= P_PITCH_COARSE && address.item <= P_PITCH_FREQUENCY;
    if ((spec->flags & TABLE) || moves_keyboard)
        record->outdated_layers |= (uint64_t)1 << address.index;
    if (param_is_numeric(spec)) {
        send_number(rig, setup, address);
    } else if (spec->type == TYPE_LIST && !(spec->flags & TABLE)) {
        Value value;
        if (!setup_value(setup, address, &value))
            return false;
        outbox_send(&rig->outbox, (EngineCommand){COMMAND_SET_LIST, address, .list = value.list});
    }
    return true;
}

static bool order_tables(Rig *rig, const Setup *setup, int part, int index)
{
    LayerValues values;
    if (!patch_layer_values(&setup->patches[part], index, &values))
        return false;
    float low = layer_pitch(values.numbers, key_pitch(LOWEST_PIANO_KEY));
    float high = layer_pitch(values.numbers, key_pitch(HIGHEST_PIANO_KEY));
    PitchRange keyboard = {min_of(low, high), max_of(low, high)};
    bool ok = store_update_set(rig->store, rig->parts[part].tables[index], &values, keyboard);
    layer_values_free(&values);
    return ok;
}

void rig_poll(Rig *rig, const Setup *setup)
{
    outbox_flush(&rig->outbox);
    take_notices(rig);
    for (int part = 0; part < MAX_PARTS; part++) {
        uint64_t *outdated = &rig->parts[part].outdated_layers;
        for (int index = 0; *outdated >> index; index++)
            if ((*outdated >> index & 1) && order_tables(rig, setup, part, index))
                *outdated &= ~((uint64_t)1 << index);
    }
    store_poll(rig->store, rig->reporter);
}

void rig_settle(Rig *rig, const Setup *setup)
{
    if (rig->is_settled)
        return;
    deliver_all(rig);
    rig_poll(rig, setup);
    store_wait(rig->store, TABLES_PLAYED);
    rig->is_settled = true;
}
