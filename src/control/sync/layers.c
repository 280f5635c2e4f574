#include "control/sync/layers.h"

#include <stdlib.h>

#include "base/memory.h"

enum { MOST_BLOCKS = 1 << 14, SPARE_VOICES = 24 };

static ParamAddress address_of(int part, int sound)
{
    return sound < MAX_LAYERS ? (ParamAddress){SCOPE_LAYER, part, sound, 0}
                              : (ParamAddress){SCOPE_OSCILLATOR, part, sound - MAX_LAYERS, 0};
}

SoundRecord *sync_sound(EngineSync *sync, ParamAddress address)
{
    return &sync->parts[address.part]
                .sounds[address.index + (address.scope == SCOPE_OSCILLATOR ? MAX_LAYERS : 0)];
}

static void remove_sets(EngineSync *sync, const Layer *layer)
{
    if (layer && layer->tables)
        store_remove_set(sync->store, layer->tables);
    if (layer && layer->second_tables)
        store_remove_set(sync->store, layer->second_tables);
}

void sync_release_layer(EngineSync *sync, const Layer *layer)
{
    sync->layers_with_blocks -= layer && layer->source;
    remove_sets(sync, layer);
    for (int i = 0; layer && i < MAX_OSCILLATORS; i++)
        remove_sets(sync, layer->oscillators[i]);
}

static bool make_sound(EngineSync *sync, const Settings *patch, ParamAddress address, Layer **made)
{
    LayerValues values;
    if (!patch_sound_values(patch, address, &values))
        return false;
    const SourceKind *source =
        address.scope == SCOPE_LAYER
            ? source_for_kernel(sync->engine->batcher.kernel, (int)values.numbers[P_LAYER_SOURCE])
            : NULL;
    *made = layer_new(address.scope, &values, source, &sync->engine->source_memory);
    layer_values_free(&values);
    if (!*made)
        return false;
    TableSet *sets[SETS_PER_SOUND] = {0};
    bool ok = layer_tables_order(sync->store, patch, NULL, address, sets);
    (*made)->tables = sets[0];
    (*made)->second_tables = sets[1];
    return ok;
}

Layer *sync_make_layer(EngineSync *sync, const Settings *patch, int index)
{
    Layer *layer = NULL;
    bool ok = make_sound(sync, patch, address_of(0, index), &layer);
    sync->layers_with_blocks += layer && layer->source;
    for (int own = 0; ok && own < MAX_OSCILLATORS; own++) {
        ParamAddress address = {SCOPE_OSCILLATOR, .index = index * MAX_OSCILLATORS + own};
        ok = !patch_has_oscillator(patch, address.index) ||
             make_sound(sync, patch, address, &layer->oscillators[own]);
    }
    if (ok)
        return layer;
    sync_release_layer(sync, layer);
    layer_free(layer);
    return NULL;
}

void sync_record_layer(PartRecord *record, int index, const Layer *layer)
{
    record->sounds[index] = (SoundRecord){
        {layer->tables, layer->second_tables}, true, (int)layer->controls.value[P_LAYER_SOURCE]};
    for (int own = 0; own < MAX_OSCILLATORS; own++)
        if (layer->oscillators[own])
            record->sounds[MAX_LAYERS + index * MAX_OSCILLATORS + own] = (SoundRecord){
                {layer->oscillators[own]->tables, layer->oscillators[own]->second_tables}, true, SOURCE_ADD};
    record->has_outdated_sounds = true;
}

void sync_retire_sets(EngineSync *sync, const PartRecord *record)
{
    for (const SoundRecord *sound = record->sounds; sound < record->sounds + MAX_SOUNDS; sound++)
        for (int i = 0; i < SETS_PER_SOUND && sound->sets[i]; i++)
            store_retire_set(sync->store, sound->sets[i]);
}

void sync_outdate_tables(EngineSync *sync, ParamAddress address)
{
    PartRecord *record = &sync->parts[address.part];
    for (int sound = 0; sound < MAX_SOUNDS; sound++) {
        ParamAddress other = address_of(address.part, sound);
        bool is_within =
            address.scope == SCOPE_PART ||
            (address.scope == SCOPE_LAYER ? param_layer(other) == address.index
                                          : other.scope == address.scope && other.index == address.index);
        record->sounds[sound].is_outdated |= is_within && record->sounds[sound].sets[0];
    }
    record->has_outdated_sounds = true;
}

static int blocks_for_a_voice(const Settings *patch, int layer)
{
    const SourceKind *source =
        source_kind((int)settings_number(patch, (ParamAddress){SCOPE_LAYER, 0, layer, P_LAYER_SOURCE}));
    int blocks = source->render ? 1 + source->extra_blocks : 0;
    for (int index = layer * MAX_OSCILLATORS; source->render && index < (layer + 1) * MAX_OSCILLATORS;
         index++)
        if (patch_has_oscillator(patch, index))
            blocks += 1 + (settings_number(patch, (ParamAddress){SCOPE_OSCILLATOR, 0, index,
                                                                 P_FILTER_TYPE}) == FILTER_FORMANT);
    return blocks;
}

/* Lends enough for every voice to be of the hungriest layer. A slab's first block links it to the last slab.
 */
void sync_lend_blocks(EngineSync *sync, const Setup *setup)
{
    if (sync->layers_with_blocks == 0)
        return;
    int most = 0;
    for (int part = 0; part < MAX_PARTS; part++)
        for (int layer = 0; layer < MAX_LAYERS && setup->patches[part].count > 0; layer++)
            most = clamp_int(blocks_for_a_voice(&setup->patches[part], layer), most, MOST_BLOCKS);
    int voices = (int)setup_number(setup, (ParamAddress){SCOPE_MASTER, .item = P_MASTER_POLYPHONY});
    int count = clamp_int(most * (voices + voices / 4 + SPARE_VOICES), 0, MOST_BLOCKS) - sync->block_count;
    if (count <= 0)
        return;
    SourceBlock *slab =
        outbox_reserve(&sync->outbox, 1) ? memory_new_resident((count + 1) * sizeof *slab) : NULL;
    if (!slab) {
        report_warning(sync->reporter, NULL, 0, "out of memory, so fewer voices can sound");
        return;
    }
    for (int i = 1; i < count; i++)
        slab[i].next_free = &slab[i + 1];
    slab->next_free = sync->slabs;
    sync->slabs = slab;
    sync->block_count += count;
    outbox_send(&sync->outbox, (EngineCommand){COMMAND_LEND_BLOCKS, .blocks = {slab + 1, slab + count}});
}

void sync_free_blocks(EngineSync *sync)
{
    for (SourceBlock *slab = sync->slabs, *next = NULL; slab; slab = next) {
        next = slab->next_free;
        free(slab);
    }
    sync->slabs = NULL;
    sync->block_count = 0;
}

/* With no layer to take a block, the engine will touch none before it has been told to forget them. */
static void take_blocks_back(EngineSync *sync)
{
    if (sync->slabs && outbox_reserve(&sync->outbox, 1)) {
        outbox_send(&sync->outbox, (EngineCommand){.kind = COMMAND_FORGET_BLOCKS});
        sync_free_blocks(sync);
    }
}

void sync_order_tables(EngineSync *sync, const Setup *setup, int part, PartRecord *record)
{
    bool has_failed = false;
    for (int sound = 0; sound < MAX_SOUNDS && record->has_outdated_sounds; sound++) {
        SoundRecord *own = &record->sounds[sound];
        own->is_outdated =
            own->is_outdated && !layer_tables_order(sync->store, &setup->patches[part], &setup->parts[part],
                                                    address_of(part, sound), own->sets);
        has_failed |= own->is_outdated;
    }
    record->has_outdated_sounds = has_failed;
}

void sync_supply_layers(EngineSync *sync, const Setup *setup)
{
    if (sync->layers_with_blocks == 0)
        take_blocks_back(sync);
    for (int part = 0; part < MAX_PARTS; part++)
        sync_order_tables(sync, setup, part, &sync->parts[part]);
}

void sync_discard_instrument(EngineSync *sync, Instrument *instrument)
{
    for (const Layer *layer = instrument ? instrument->layers : NULL; layer; layer = layer->next)
        sync_release_layer(sync, layer);
    instrument_free(instrument);
}
