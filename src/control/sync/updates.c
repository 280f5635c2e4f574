#include "control/sync/updates.h"

#include <stdlib.h>

#include "base/memory.h"
#include "control/sync/effects.h"
#include "control/sync/layers.h"
#include "control/sync/numbers.h"

/* Enough for every number outside the patches, and an instrument for each part. */
enum { SETUP_COMMANDS = MASTER_PARAM_COUNT + MAX_PARTS * (PART_PARAM_COUNT + 2) + 2 };

static bool equip_formants(EngineSync *sync, int voices)
{
    int first = sync->formants ? sync->formants->end_place : 0, end = voices + FADING_PLACES;
    if (first >= end)
        return true;
    FormantSlab *slab = memory_new_resident(sizeof *slab + (end - first) * sizeof(FormantBank));
    if (!slab)
        return false;
    *slab = (FormantSlab){sync->formants, first, end};
    sync->formants = slab;
    outbox_send(&sync->outbox, (EngineCommand){COMMAND_EQUIP_FORMANTS, .formants = slab});
    return true;
}

/* These two ready the memory that a value calls for, before the audio thread can see that value. */
static bool equip_for(EngineSync *sync, const Settings *patch, int layer)
{
    return settings_number(patch, (ParamAddress){SCOPE_LAYER, 0, layer, P_FILTER_TYPE}) != FILTER_FORMANT ||
           equip_formants(sync, sync->most_voices);
}

static bool equip_for_polyphony(EngineSync *sync, const Setup *setup)
{
    int voices = (int)setup_number(setup, (ParamAddress){SCOPE_MASTER, .item = P_MASTER_POLYPHONY});
    if (sync->formants && !equip_formants(sync, voices))
        return false;
    sync->most_voices = clamp_int(voices, sync->most_voices, MAX_VOICES);
    return true;
}

/* NULL when memory runs out. */
static Layer *make_layer(EngineSync *sync, const Settings *patch, int index)
{
    return equip_for(sync, patch, index) ? sync_make_layer(sync, patch, index) : NULL;
}

static bool fill_matrix(const Settings *patch, Matrix *matrix)
{
    for (size_t i = 0; i < patch->count; i++) {
        const Setting *setting = &patch->entries[i];
        ParamAddress address = setting->address;
        Controls *controls = matrix_controls(matrix, address.scope);
        if (controls && param_is_numeric(param_spec(address)))
            controls_set(controls, address.index * controls->spec_count + address.item, setting->value.number,
                         false);
        const NumberList *list = controls ? setting->value.list : NULL;
        if (list && !(*matrix_points(matrix, address) = list_new(list->values, list->count)))
            return false;
    }
    matrix_start(matrix);
    return true;
}

static Instrument *make_instrument(EngineSync *sync, const Settings *patch)
{
    float numbers[PATCH_PARAM_COUNT];
    settings_numbers(patch, SCOPE_PATCH, 0, numbers);
    Instrument *instrument = instrument_new(numbers);
    if (instrument &&
        !(fill_matrix(patch, &instrument->matrix) && sync_equip_effects(sync, patch, instrument))) {
        instrument_free(instrument);
        return NULL;
    }
    for (int index = 0; instrument && index < MAX_LAYERS; index++) {
        if (!patch_has_layer(patch, index))
            continue;
        Layer *layer = make_layer(sync, patch, index);
        if (!layer) {
            sync_discard_instrument(sync, instrument);
            return NULL;
        }
        instrument_add_layer(instrument, index, layer);
    }
    return instrument;
}

static void send_instrument(EngineSync *sync, int part, Instrument *instrument)
{
    PartRecord *record = &sync->parts[part];
    sync->is_settled = false;
    for (const SoundRecord *sound = record->sounds; sound < record->sounds + MAX_SOUNDS; sound++)
        for (int i = 0; i < SETS_PER_SOUND && sound->sets[i]; i++)
            store_retire_set(sync->store, sound->sets[i]);
    *record = (PartRecord){.exists = instrument != NULL, .loaded_serial = record->loaded_serial};
    for (int index = 0; instrument && index < MAX_LAYERS; index++)
        if (instrument->layer_at[index])
            sync_record_layer(sync, part, index, instrument->layer_at[index]);
    for (int index = 0; instrument && index < PATCH_EFFECTS; index++)
        if (instrument->effects[index].playing.effect)
            record->effects[index].key = effect_key(&instrument->effects[index].playing.effect->values);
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
        else
            sync_send_number(sync, setup, address);
    }
}

bool sync_load_setup(EngineSync *sync, const Setup *setup)
{
    Instrument *instruments[MAX_PARTS] = {0};
    bool ok = outbox_reserve(&sync->outbox, SETUP_COMMANDS) && equip_for_polyphony(sync, setup);
    for (int part = 0; ok && part < MAX_PARTS; part++) {
        if (setup_has_part(setup, part)) {
            instruments[part] = make_instrument(sync, &setup->patches[part]);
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
    Instrument *instrument =
        outbox_reserve(&sync->outbox, SETUP_COMMANDS) ? make_instrument(sync, &setup->patches[part]) : NULL;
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
    Layer *layer = make_layer(sync, &setup->patches[address.part], address.index);
    if (!layer)
        return false;
    sync_record_layer(sync, address.part, address.index, layer);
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

    if (address.scope == SCOPE_LAYER && !equip_for(sync, &setup->patches[address.part], address.index))
        return false;
    if (address.scope == SCOPE_MASTER && address.item == P_MASTER_POLYPHONY &&
        !equip_for_polyphony(sync, setup))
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
