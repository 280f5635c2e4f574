/* Turns settings into instruments and commands. */
#include <stdlib.h>

#include "base/memory.h"
#include "control/rig.h"

/* Enough for every number outside the patches, and an instrument for each part. */
enum { SETUP_COMMANDS = MASTER_PARAM_COUNT + MAX_PARTS * (PART_PARAM_COUNT + 2) + 2 };

static bool equip_formants(Rig *rig, int voices)
{
    int first = rig->formants ? rig->formants->end_place : 0, end = voices + FADING_PLACES;
    if (first >= end)
        return true;
    FormantSlab *slab = memory_new_resident(sizeof *slab + (end - first) * sizeof(FormantBank));
    if (!slab)
        return false;
    *slab = (FormantSlab){rig->formants, first, end};
    rig->formants = slab;
    outbox_send(&rig->outbox, (EngineCommand){COMMAND_EQUIP_FORMANTS, .formants = slab});
    return true;
}

/* These two ready the memory that a value calls for, before the audio thread can see that value. */
static bool equip_for(Rig *rig, const Settings *patch, int layer)
{
    return settings_number(patch, (ParamAddress){SCOPE_LAYER, 0, layer, P_FILTER_TYPE}) != FILTER_FORMANT ||
           equip_formants(rig, rig->most_voices);
}

static bool equip_for_polyphony(Rig *rig, const Setup *setup)
{
    int voices = (int)setup_number(setup, (ParamAddress){SCOPE_MASTER, .item = P_MASTER_POLYPHONY});
    if (rig->formants && !equip_formants(rig, voices))
        return false;
    rig->most_voices = clamp_int(voices, rig->most_voices, MAX_VOICES);
    return true;
}

/* NULL when memory runs out. */
static Layer *make_layer(Rig *rig, const Settings *patch, int index)
{
    return equip_for(rig, patch, index) ? rig_make_layer(rig, patch, index) : NULL;
}

static Instrument *make_instrument(Rig *rig, const Settings *patch)
{
    float numbers[PATCH_PARAM_COUNT];
    settings_numbers(patch, SCOPE_PATCH, 0, numbers);
    float route_numbers[MAX_ROUTES * ROUTE_PARAM_COUNT];
    for (int route = 0; route < MAX_ROUTES; route++)
        settings_numbers(patch, SCOPE_ROUTE, route, route_numbers + route * ROUTE_PARAM_COUNT);
    Instrument *instrument = instrument_new(numbers, route_numbers);
    if (instrument && !rig_equip_effects(rig, patch, instrument)) {
        instrument_free(instrument);
        return NULL;
    }
    for (int index = 0; instrument && index < MAX_LAYERS; index++) {
        if (!patch_has_layer(patch, index))
            continue;
        Layer *layer = make_layer(rig, patch, index);
        if (!layer) {
            rig_discard_instrument(rig, instrument);
            return NULL;
        }
        instrument_add_layer(instrument, index, layer);
    }
    return instrument;
}

static void send_instrument(Rig *rig, int part, Instrument *instrument)
{
    PartRecord *record = &rig->parts[part];
    rig->is_settled = false;
    for (const SoundRecord *sound = record->sounds; sound < record->sounds + MAX_SOUNDS; sound++)
        for (int i = 0; i < SETS_PER_SOUND && sound->sets[i]; i++)
            store_retire_set(rig->store, sound->sets[i]);
    *record = (PartRecord){.exists = instrument != NULL, .loaded_serial = record->loaded_serial};
    for (int index = 0; instrument && index < MAX_LAYERS; index++)
        if (instrument->layer_at[index])
            rig_record_layer(rig, part, index, instrument->layer_at[index]);
    for (int index = 0; instrument && index < PATCH_EFFECTS; index++)
        if (instrument->effects[index].playing.effect)
            record->effects[index].key = effect_key(&instrument->effects[index].playing.effect->values);
    outbox_send(&rig->outbox,
                (EngineCommand){COMMAND_SET_INSTRUMENT, {.part = part}, .instrument = instrument});
    record->serial = rig->outbox.serial;
}

static size_t recent_place(ParamAddress address)
{
    return random_mix((uint64_t)address.scope << 32 | (uint32_t)address.part << 26 |
                      (uint32_t)address.index << 16 | address.item) %
           RECENT_SETS;
}

static struct RecentSet *recent_set(Rig *rig, ParamAddress address)
{
    struct RecentSet *recent = &rig->recent_sets[recent_place(address)];
    if (!param_is_same(recent->address, address))
        *recent = (struct RecentSet){.address = address};
    return recent;
}

void rig_overrule(Rig *rig, ParamAddress address)
{
    recent_set(rig, address)->edited_serial = rig->outbox.serial;
}

ChangeFate rig_fate_of(const Rig *rig, const Notice *notice)
{
    const struct RecentSet *recent = &rig->recent_sets[recent_place(notice->address)];
    const PartRecord *part = &rig->parts[notice->address.part];
    bool is_recent = param_is_same(recent->address, notice->address);
    bool is_in_patch = param_scopes[notice->address.scope].in_patch;
    uint64_t seen = notice->commands_seen;
    if (rig->setup_serial > seen || (is_in_patch && part->loaded_serial > seen) ||
        (is_recent && recent->edited_serial > seen))
        return CHANGE_OVERRULED;
    return (is_in_patch && part->serial > seen) || (is_recent && recent->serial > seen) ? CHANGE_UNDONE
                                                                                        : CHANGE_STANDS;
}

static bool moves_keyboard(ParamAddress address)
{
    int item = address.item;
    if (address.scope == SCOPE_PART)
        return item == P_PART_TRANSPOSE || item == P_PART_KEY_LOW || item == P_PART_KEY_HIGH;
    bool is_pitch = item >= P_PITCH_COARSE && item <= P_PITCH_FREQUENCY;
    if (address.scope == SCOPE_OSCILLATOR)
        return is_pitch || item == P_MODULATOR_RATIO || (param_spec(address)->flags & PREPARED);
    bool moves_wave = item == P_WAVE_RATIO || item == P_WAVE_MODULATOR_RATIO || item == P_WAVE_MODULATOR;
    return address.scope == SCOPE_LAYER &&
           (is_pitch || moves_wave || item == P_LAYER_KEY_LOW || item == P_LAYER_KEY_HIGH);
}

void rig_note_change(Rig *rig, const Setup *setup, ParamAddress address)
{
    if (address.scope == SCOPE_MASTER && address.item == P_MASTER_TABLE_MEMORY)
        store_set_budget(rig->store, (uint64_t)setup_number(setup, address) << 20);
    if ((param_spec(address)->flags & TABLE) || moves_keyboard(address))
        rig_outdate_tables(rig, address);
}

static bool send_list(Rig *rig, const Setup *setup, ParamAddress address)
{
    Value value;
    if (!setup_value(setup, address, &value))
        return false;
    outbox_send(&rig->outbox, (EngineCommand){COMMAND_SET_LIST, address, .list = value.list});
    return true;
}

void rig_send_number(Rig *rig, const Setup *setup, ParamAddress address)
{
    float number = setup_number(setup, address);
    outbox_send(&rig->outbox, (EngineCommand){COMMAND_SET_NUMBER, address, .number = number});
    recent_set(rig, address)->serial = rig->outbox.serial;
    rig_note_change(rig, setup, address);
}

static void send_scope(Rig *rig, const Setup *setup, ScopeId scope, int part)
{
    for (int item = 0; item < param_scopes[scope].spec_count; item++) {
        ParamAddress address = {scope, part, 0, item};
        if (param_spec(address)->type == TYPE_LIST)
            send_list(rig, setup, address);
        else
            rig_send_number(rig, setup, address);
    }
}

bool rig_load_setup(Rig *rig, const Setup *setup)
{
    Instrument *instruments[MAX_PARTS] = {0};
    bool ok = outbox_reserve(&rig->outbox, SETUP_COMMANDS) && equip_for_polyphony(rig, setup);
    for (int part = 0; ok && part < MAX_PARTS; part++) {
        if (setup_has_part(setup, part)) {
            instruments[part] = make_instrument(rig, &setup->patches[part]);
            ok = instruments[part] != NULL;
        }
    }
    if (ok) {
        rig_lend_blocks(rig, setup);
        send_scope(rig, setup, SCOPE_MASTER, 0);
    }
    rig->has_new_bindings |= ok;
    for (int scope = SCOPE_INSERT; ok && scope <= SCOPE_SEND; scope++)
        for (int index = 0; index < param_scopes[scope].instances; index++)
            if (rig->has_had_setup || settings_mention(&setup->master, scope, index))
                rig_outdate_effect(rig, (ParamAddress){scope, .index = index});
    rig->has_had_setup |= ok;
    for (int part = 0; part < MAX_PARTS; part++) {
        if (!ok) {
            rig_discard_instrument(rig, instruments[part]);
        } else if (instruments[part] || rig->parts[part].exists) {
            send_scope(rig, setup, SCOPE_PART, part);
            send_instrument(rig, part, instruments[part]);
        }
    }
    rig->setup_serial = ok ? rig->outbox.serial : rig->setup_serial;
    return ok;
}

bool rig_load_part(Rig *rig, const Setup *setup, int part)
{
    Instrument *instrument =
        outbox_reserve(&rig->outbox, SETUP_COMMANDS) ? make_instrument(rig, &setup->patches[part]) : NULL;
    if (!instrument)
        return false;
    rig_lend_blocks(rig, setup);
    if (!rig->parts[part].exists) {
        send_scope(rig, setup, SCOPE_PART, part);
        /* Part 1 stops hearing every channel once it has company. */
        rig_send_number(rig, setup, (ParamAddress){SCOPE_PART, 0, 0, P_PART_CHANNEL});
    }
    send_instrument(rig, part, instrument);
    return true;
}

static bool add_layer(Rig *rig, const Setup *setup, ParamAddress address)
{
    Layer *layer = make_layer(rig, &setup->patches[address.part], address.index);
    if (!layer)
        return false;
    rig_record_layer(rig, address.part, address.index, layer);
    rig_lend_blocks(rig, setup);
    outbox_send(&rig->outbox, (EngineCommand){COMMAND_ADD_LAYER, address, .layer = layer});
    return true;
}

bool rig_update(Rig *rig, const Setup *setup, ParamAddress address)
{
    PartRecord *record = &rig->parts[address.part];
    const ParamSpec *spec = param_spec(address);
    rig->is_settled = false;
    if (!outbox_reserve(&rig->outbox, 3))
        return false;
    if (address.scope == SCOPE_BINDING) {
        rig->has_new_bindings = true;
        return true;
    }
    if (param_scopes[address.scope].in_part && !record->exists)
        return rig_load_part(rig, setup, address.part);
    if (address.scope == SCOPE_LAYER && !rig_sound(rig, address)->sets[0])
        return add_layer(rig, setup, address);
    /* Sounding notes cannot change their source, or gain an oscillator. */
    if (address.scope == SCOPE_LAYER && address.item == P_LAYER_SOURCE)
        return (int)setup_number(setup, address) == rig_sound(rig, address)->source ||
               rig_load_part(rig, setup, address.part);
    if (address.scope == SCOPE_OSCILLATOR && !rig_sound(rig, address)->sets[0]) {
        ParamAddress layer = {SCOPE_LAYER, address.part, param_layer(address), 0};
        bool is_new = patch_has_oscillator(&setup->patches[address.part], address.index) ||
                      !rig_sound(rig, layer)->sets[0];
        return !is_new || rig_load_part(rig, setup, address.part);
    }

    if (address.scope == SCOPE_LAYER && !equip_for(rig, &setup->patches[address.part], address.index))
        return false;
    if (address.scope == SCOPE_MASTER && address.item == P_MASTER_POLYPHONY &&
        !equip_for_polyphony(rig, setup))
        return false;
    if ((spec->flags & PREPARED) && !param_is_of_effect(address))
        rig_lend_blocks(rig, setup);
    if (param_is_of_effect(address) && ((spec->flags & PREPARED) || spec->type == TYPE_LIST))
        rig_outdate_effect(rig, address);
    else if (param_is_numeric(spec))
        rig_send_number(rig, setup, address);
    else if (spec->flags & TABLE)
        rig_note_change(rig, setup, address);
    else if (spec->type == TYPE_LIST)
        return send_list(rig, setup, address);
    return true;
}
