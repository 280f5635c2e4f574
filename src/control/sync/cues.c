#include "control/sync/cues.h"

#include <stdlib.h>

#include "base/memory.h"
#include "control/settings/binding_rows.h"
#include "control/sync/effects.h"
#include "control/sync/instruments.h"
#include "control/sync/layers.h"
#include "control/sync/numbers.h"
#include "engine/mix/mix.h"

enum { CUE_COMMANDS = 8 };

static bool fill_scope(const Setup *setup, ParamAddress address, float *numbers, NumberList **lists)
{
    for (; address.item < param_scopes[address.scope].spec_count; address.item++) {
        Value value = {0};
        if (param_spec(address)->type == TYPE_LIST && !setup_value(setup, address, &value))
            return false;
        lists[address.item] = value.list;
        numbers[address.item] = setup_number(setup, address);
    }
    return true;
}

static bool fill(EngineSync *sync, CueRecord *record)
{
    Cue *cue = &record->cue;
    const Setup *setup = &record->setup;
    cue->mix = mix_new();
    cue->bindings = bindings_from_settings(&setup->master);
    bool ok = cue->mix && cue->bindings && sync_equip_polyphony(sync, setup) &&
              sync_equip_mix(sync, &setup->master, cue->mix, record->effects) &&
              fill_scope(setup, (ParamAddress){.scope = SCOPE_MASTER}, cue->master, cue->master_lists);
    for (int item = 0; item < MASTER_PARAM_COUNT; item++)
        cue->is_kept[item] = param_scopes[SCOPE_MASTER].specs[item].flags & IS_ACTION;
    for (int part = 0; ok && part < MAX_PARTS; part++) {
        struct CuedPart *cued = &cue->parts[part];
        ok = fill_scope(setup, (ParamAddress){SCOPE_PART, .part = part}, cued->numbers, cued->lists);
        if (!ok || !setup_has_part(setup, part))
            continue;
        cued->instrument = sync_make_instrument(sync, &setup->patches[part]);
        sync_record_instrument(&record->parts[part], cued->instrument);
        ok = cued->instrument != NULL;
    }
    return ok;
}

CueRecord *cue_new(EngineSync *sync, Setup *setup, int song)
{
    CueRecord *record =
        outbox_reserve(&sync->outbox, CUE_COMMANDS) ? memory_new_resident(sizeof *record) : NULL;
    if (!record) {
        setup_clear(setup);
        return NULL;
    }
    record->cue.song = song;
    record->setup = *setup;
    *setup = (Setup){0};
    if (fill(sync, record)) {
        sync_lend_blocks(sync, &record->setup);
        return record;
    }
    cue_free(sync, &record->cue);
    return NULL;
}

static void make_spare(PartRecord *part, bool is_spare)
{
    for (SoundRecord *sound = part->sounds; sound < part->sounds + MAX_SOUNDS; sound++) {
        for (int i = 0; i < SETS_PER_SOUND && sound->sets[i]; i++)
            store_make_spare(sound->sets[i], is_spare);
        sound->is_outdated = sound->sets[0] != NULL;
    }
    part->has_outdated_sounds = part->exists;
}

void cue_offer(EngineSync *sync, int index, CueRecord *record)
{
    if (!outbox_reserve(&sync->outbox, 1))
        return;
    for (int part = 0; part < MAX_PARTS; part++) {
        if (record) {
            make_spare(&record->parts[part], true);
            sync_order_tables(sync, &record->setup, part, &record->parts[part]);
        }
        if (sync->cues[index])
            sync_retire_sets(sync, &sync->cues[index]->parts[part]);
    }
    sync->cues[index] = record;
    outbox_send(&sync->outbox,
                (EngineCommand){COMMAND_SET_CUE, {.index = index}, .cue = record ? &record->cue : NULL});
}

/* An overtaken withdrawal leaves its cue in the engine, so both places are emptied whatever they seem to
 * hold. */
void cues_withdraw(EngineSync *sync)
{
    for (int index = 0; index < CUES; index++)
        cue_offer(sync, index, NULL);
    sync->has_cued = false;
}

static void take_records(EngineSync *sync, CueRecord *record, uint64_t serial)
{
    for (int part = 0; part < MAX_PARTS; part++) {
        sync_retire_sets(sync, &sync->parts[part]);
        sync->parts[part] = record->parts[part];
        make_spare(&sync->parts[part], false);
    }
    memcpy(sync->effects, record->effects, sizeof sync->effects);
    sync->setup_serial = serial;
    sync->has_had_setup = true;
    sync->is_settled = false;
    sync_note_change(sync, &record->setup, (ParamAddress){SCOPE_MASTER, .item = P_MASTER_TABLE_MEMORY});
    cues_withdraw(sync);
}

void cue_play(EngineSync *sync, CueRecord *record)
{
    outbox_send(&sync->outbox, (EngineCommand){COMMAND_PLAY_CUE, .cue = &record->cue});
    take_records(sync, record, sync->outbox.serial);
}

/* The old song's settings that were on their way have been dropped, so they overrule none of the engine's
 * changes. */
void cue_follow(EngineSync *sync, CueRecord *record)
{
    sync->outbox.cues_played++;
    sync->place = (SongPlace){-1, -1};
    memset(sync->recent_sets, 0, sizeof sync->recent_sets);
    for (int index = 0; index < CUES; index++)
        if (sync->cues[index] == record)
            sync->cues[index] = NULL;
    take_records(sync, record, 0);
}

void cue_free(EngineSync *sync, Cue *cue)
{
    if (!cue)
        return;
    for (struct CuedPart *part = cue->parts; part < cue->parts + MAX_PARTS; part++) {
        sync_discard_instrument(sync, part->instrument);
        lists_free(part->lists, PART_PARAM_COUNT);
    }
    lists_free(cue->master_lists, MASTER_PARAM_COUNT);
    mix_free(cue->mix);
    free(cue->bindings);
    setup_clear(&((CueRecord *)cue)->setup);
    free(cue);
}
