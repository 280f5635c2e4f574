#include "control/sync/effects.h"

#include "control/sync/numbers.h"
#include "params/path.h"

static EffectRecord *record_of(EngineSync *sync, ParamAddress slot)
{
    if (slot.scope == SCOPE_EFFECT)
        return &sync->parts[slot.part].effects[slot.index];
    return &sync->effects[slot.index + (slot.scope == SCOPE_SEND ? INSERT_EFFECTS : 0)];
}

/* Makes an effect unless `key` is already its key. It stays NULL for the type off. */
static bool make_effect(const EngineSync *sync, const Settings *settings, ParamAddress slot, uint64_t *key,
                        Effect **effect)
{
    EffectValues values;
    if (!settings_effect_values(settings, slot, &values))
        return false;
    uint64_t known = *key;
    *key = effect_key(&values);
    if (*key == known || *key == 0) {
        lists_free(values.lists, FX_PARAM_COUNT);
        return true;
    }
    *effect = effect_new(&values, sync->engine->timing.rate_hz, sync->engine->batcher.kernel);
    return *effect != NULL;
}

static bool equip_slot(const EngineSync *sync, const Settings *settings, ParamAddress address,
                       EffectSlot *slot, uint64_t *key)
{
    float numbers[MAX_CONTROLS];
    settings_numbers(settings, address.scope, address.index, numbers);
    Effect *effect = NULL;
    if (!make_effect(sync, settings, address, key, &effect))
        return false;
    effect_slot_init(slot, address.scope, numbers, effect);
    return true;
}

bool sync_equip_effects(const EngineSync *sync, const Settings *patch, Instrument *instrument)
{
    bool ok = true;
    for (int index = 0; ok && index < PATCH_EFFECTS; index++)
        ok = equip_slot(sync, patch, (ParamAddress){SCOPE_EFFECT, .index = index},
                        &instrument->effects[index], &(uint64_t){0});
    return ok;
}

bool sync_equip_mix(const EngineSync *sync, const Settings *master, Mix *mix, EffectRecord *records)
{
    bool ok = true;
    for (int index = 0; ok && index < INSERT_EFFECTS; index++) {
        ok = equip_slot(sync, master, (ParamAddress){SCOPE_INSERT, .index = index}, &mix->inserts[index],
                        &records[index].key);
        mix->insert_places[index] = (int)mix->inserts[index].controls.value[P_INSERT_PART];
    }
    for (int index = 0; ok && index < SEND_EFFECTS; index++)
        ok = equip_slot(sync, master, (ParamAddress){SCOPE_SEND, .index = index}, &mix->sends[index],
                        &records[INSERT_EFFECTS + index].key);
    return ok;
}

void sync_outdate_effect(EngineSync *sync, ParamAddress slot)
{
    record_of(sync, slot)->is_outdated = sync->has_outdated_effects = true;
}

/* The numbers go too, because the type and the preset decide those that are not set. */
static void refresh(EngineSync *sync, const Setup *setup, ParamAddress slot)
{
    EffectRecord *record = record_of(sync, slot);
    int count = param_scopes[slot.scope].spec_count;
    uint64_t key = record->key;
    Effect *effect = NULL;
    if (!record->is_outdated)
        return;
    if (!outbox_reserve(&sync->outbox, count + 1) ||
        !make_effect(sync, setup_settings_const(setup, slot), slot, &key, &effect)) {
        report(sync->reporter, path_of(slot, PATH_SHORTEST).text, 0,
               "out of memory; the effect stays as it was");
        record->is_outdated = false;
        return;
    }
    if (key != record->key)
        outbox_send(&sync->outbox, (EngineCommand){COMMAND_SET_EFFECT, slot, .effect = effect});
    for (slot.item = 0; slot.item < count; slot.item++)
        if (param_is_numeric(param_spec(slot)))
            sync_send_number(sync, setup, slot);
    *record = (EffectRecord){.key = key};
}

void sync_refresh_effects(EngineSync *sync, const Setup *setup)
{
    for (int scope = 0; scope < SCOPE_COUNT && sync->has_outdated_effects; scope++)
        for (int part = 0; part < (param_scopes[scope].in_part ? MAX_PARTS : 1); part++)
            for (ParamAddress slot = {scope, part, 0, FX_TYPE};
                 param_is_of_effect(slot) && slot.index < param_scopes[scope].instances; slot.index++)
                refresh(sync, setup, slot);
    sync->has_outdated_effects = false;
}
