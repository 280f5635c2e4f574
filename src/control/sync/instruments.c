#include "control/sync/instruments.h"

#include "base/memory.h"
#include "control/sync/effects.h"
#include "control/sync/layers.h"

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

bool sync_equip_layer(EngineSync *sync, const Settings *patch, int layer)
{
    return settings_number(patch, (ParamAddress){SCOPE_LAYER, 0, layer, P_FILTER_TYPE}) != FILTER_FORMANT ||
           equip_formants(sync, sync->most_voices);
}

bool sync_equip_polyphony(EngineSync *sync, const Setup *setup)
{
    int voices = (int)setup_number(setup, (ParamAddress){SCOPE_MASTER, .item = P_MASTER_POLYPHONY});
    if (sync->formants && !equip_formants(sync, voices))
        return false;
    sync->most_voices = clamp_int(voices, sync->most_voices, MAX_VOICES);
    return true;
}

Layer *sync_make_equipped_layer(EngineSync *sync, const Settings *patch, int index)
{
    return sync_equip_layer(sync, patch, index) ? sync_make_layer(sync, patch, index) : NULL;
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

Instrument *sync_make_instrument(EngineSync *sync, const Settings *patch)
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
        Layer *layer = sync_make_equipped_layer(sync, patch, index);
        if (!layer) {
            sync_discard_instrument(sync, instrument);
            return NULL;
        }
        instrument_add_layer(instrument, index, layer);
    }
    return instrument;
}

void sync_record_instrument(PartRecord *record, const Instrument *instrument)
{
    *record = (PartRecord){.exists = instrument != NULL, .loaded_serial = record->loaded_serial};
    for (int index = 0; instrument && index < MAX_LAYERS; index++)
        if (instrument->layer_at[index])
            sync_record_layer(record, index, instrument->layer_at[index]);
    for (int index = 0; instrument && index < PATCH_EFFECTS; index++)
        if (instrument->effects[index].playing.effect)
            record->effects[index].key = effect_key(&instrument->effects[index].playing.effect->values);
}
