#include "control/sync/updates.h"

#include "control/sync/effects.h"
#include "control/sync/instruments.h"
#include "control/sync/layers.h"
#include "control/sync/numbers.h"

/* Enough for every number outside the patches, and an instrument for each part. */
enum { SETUP_COMMANDS = MASTER_PARAM_COUNT + MAX_PARTS * (PART_PARAM_COUNT + 2) + 2 };

static void send_instrument(EngineSync *sync, int part, Instrument *instrument)
{
    PartRecord *record = &sync->parts[part];
    sync->is_settled = false;
    sync_retire_sets(sync, record);
    sync_record_instrument(record, instrument);
    outbox_send(&sync->outbox,
                (EngineCommand){COMMAND_SET_INSTRUMENT, {.part = part}, .instrument = instrument});
    record->serial = sync->outbox.serial;
}

static bool send_list(EngineSync *sync, const Setup *setup, ParamAddress address)
{
    Value value;
    if (!setup_value(setup, address, &value))
        return false;
    outbox_send(&sync->outbox, (EngineCommand){COMMAND_SET_LIST, address, .list = value.list});
    return true;
}

static void send_scope(EngineSync *sync, const Setup *setup, ScopeId scope, int part)
{
    for (int item = 0; item < param_scopes[scope].spec_count; item++) {
        ParamAddress address = {scope, part, 0, item};
        if (param_spec(address)->type == TYPE_LIST)
            send_list(sync, setup, address);
        else if (!(param_spec(address)->flags & IS_ACTION))
            sync_send_number(sync, setup, address);
    }
}

bool sync_load_setup(EngineSync *sync, const Setup *setup)
{
    Instrument *instruments[MAX_PARTS] = {0};
    bool ok = outbox_reserve(&sync->outbox, SETUP_COMMANDS) && sync_equip_polyphony(sync, setup);
    for (int part = 0; ok && part < MAX_PARTS; part++) {
        if (setup_has_part(setup, part)) {
            instruments[part] = sync_make_instrument(sync, &setup->patches[part]);
            ok = instruments[part] != NULL;
        }
    }
    if (ok) {
        sync_lend_blocks(sync, setup);
        send_scope(sync, setup, SCOPE_MASTER, 0);
    }
    sync->has_new_bindings |= ok;
    for (int scope = SCOPE_INSERT; ok && scope <= SCOPE_SEND; scope++)
        for (int index = 0; index < param_scopes[scope].instances; index++)
            if (sync->has_had_setup || settings_mention(&setup->master, scope, index))
                sync_outdate_effect(sync, (ParamAddress){scope, .index = index});
    sync->has_had_setup |= ok;
    for (int part = 0; part < MAX_PARTS; part++) {
        if (!ok) {
            sync_discard_instrument(sync, instruments[part]);
        } else if (instruments[part] || sync->parts[part].exists) {
            send_scope(sync, setup, SCOPE_PART, part);
            send_instrument(sync, part, instruments[part]);
        }
    }
    sync->setup_serial = ok ? sync->outbox.serial : sync->setup_serial;
    return ok;
}

bool sync_load_part(EngineSync *sync, const Setup *setup, int part)
{
    Instrument *instrument = outbox_reserve(&sync->outbox, SETUP_COMMANDS)
                                 ? sync_make_instrument(sync, &setup->patches[part])
                                 : NULL;
    if (!instrument)
        return false;
    sync_lend_blocks(sync, setup);
    if (!sync->parts[part].exists) {
        send_scope(sync, setup, SCOPE_PART, part);
        /* Part 1 stops hearing every channel once it has company. */
        sync_send_number(sync, setup, (ParamAddress){SCOPE_PART, 0, 0, P_PART_CHANNEL});
    }
    send_instrument(sync, part, instrument);
    return true;
}

static bool add_layer(EngineSync *sync, const Setup *setup, ParamAddress address)
{
    Layer *layer = sync_make_equipped_layer(sync, &setup->patches[address.part], address.index);
    if (!layer)
        return false;
    sync_record_layer(&sync->parts[address.part], address.index, layer);
    sync_lend_blocks(sync, setup);
    outbox_send(&sync->outbox, (EngineCommand){COMMAND_ADD_LAYER, address, .layer = layer});
    return true;
}

bool sync_update(EngineSync *sync, const Setup *setup, ParamAddress address)
{
    PartRecord *record = &sync->parts[address.part];
    const ParamSpec *spec = param_spec(address);
    sync->is_settled = false;
    if (!outbox_reserve(&sync->outbox, 3))
        return false;
    if (address.scope == SCOPE_PROGRAM_MAP)
        return true;
    if (address.scope == SCOPE_BINDING) {
        sync->has_new_bindings = true;
        return true;
    }
    if (param_scopes[address.scope].in_part && !record->exists)
        return sync_load_part(sync, setup, address.part);
    if (address.scope == SCOPE_LAYER && !sync_sound(sync, address)->sets[0])
        return add_layer(sync, setup, address);
    /* Sounding notes cannot change their source, or gain an oscillator. */
    if (address.scope == SCOPE_LAYER && address.item == P_LAYER_SOURCE)
        return (int)setup_number(setup, address) == sync_sound(sync, address)->source ||
               sync_load_part(sync, setup, address.part);
    if (address.scope == SCOPE_OSCILLATOR && !sync_sound(sync, address)->sets[0]) {
        ParamAddress layer = {SCOPE_LAYER, address.part, param_layer(address), 0};
        bool is_new = patch_has_oscillator(&setup->patches[address.part], address.index) ||
                      !sync_sound(sync, layer)->sets[0];
        return !is_new || sync_load_part(sync, setup, address.part);
    }

    if (address.scope == SCOPE_LAYER && !sync_equip_layer(sync, &setup->patches[address.part], address.index))
        return false;
    if (address.scope == SCOPE_MASTER && address.item == P_MASTER_POLYPHONY &&
        !sync_equip_polyphony(sync, setup))
        return false;
    if ((spec->flags & PREPARED) && !param_is_of_effect(address))
        sync_lend_blocks(sync, setup);
    if (param_is_of_effect(address) && ((spec->flags & PREPARED) || spec->type == TYPE_LIST))
        sync_outdate_effect(sync, address);
    else if (param_is_numeric(spec))
        sync_send_number(sync, setup, address);
    else if (spec->flags & TABLE)
        sync_note_change(sync, setup, address);
    else if (spec->type == TYPE_LIST)
        return send_list(sync, setup, address);
    return true;
}
