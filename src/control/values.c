#include "control/values.h"

#include "control/edits/edits.h"
#include "control/sync/lifecycle.h"

static float read_status(PadloomSynth *synth, ParamAddress address)
{
    Engine *engine = synth->sync->engine;
    if (address.scope == SCOPE_PART && address.item == P_PART_MODIFIED)
        return edits_are_unsaved(synth, address.part);
    if (address.scope == SCOPE_PART && address.item == P_PART_COMPARING)
        return synth->edits.is_comparing[address.part];
    if (address.scope == SCOPE_PART)
        return meter_read(&engine->mixer.meters[address.part]);
    switch (address.item) {
    case P_STATUS_PEAK_LEFT:
        return meter_read(&engine->mixer.meters[METER_LEFT]);
    case P_STATUS_PEAK_RIGHT:
        return meter_read(&engine->mixer.meters[METER_RIGHT]);
    case P_STATUS_VOICES:
        return (float)atomic_load_explicit(&engine->voice_count, memory_order_relaxed);
    case P_STATUS_SHED:
        return (float)atomic_load_explicit(&engine->shed_count, memory_order_relaxed);
    case P_STATUS_XRUNS:
        return (float)atomic_load_explicit(&synth->xruns, memory_order_relaxed);
    case P_STATUS_LEARNING:
        return synth->learning_until_s > 0;
    case P_SETUP_MODIFIED:
        return edits_are_unsaved(synth, WHOLE_SETUP);
    case P_STATUS_SONG:
        return (float)synth->setlist.song;
    case P_STATUS_SONGS:
        return (float)synth->setlist.list.count;
    case P_STATUS_SETLIST_CHANGES:
        return (float)(synth->setlist.version + synth->setlist.rename_count);
    case P_STATUS_TEMPO:
        return atomic_load_explicit(&engine->tempo_bpm, memory_order_relaxed);
    case P_STATUS_LOAD:
        return atomic_load_explicit(&engine->load, memory_order_relaxed);
    default:
        sync_poll(synth->sync, &synth->setup);
        return (float)store_tables_pending(synth->sync->store);
    }
}

bool synth_get(PadloomSynth *synth, ParamAddress address, Value *value)
{
    if (address.scope == SCOPE_MASTER && address.item == P_SETLIST_GO) {
        *value = (Value){.number = (float)clamp_int(synth->setlist.song, 1, MAX_SONGS)};
        return true;
    }
    if (!(param_spec(address)->flags & READ_ONLY))
        return setup_value(&synth->setup, address, value);
    *value = (Value){.number = read_status(synth, address)};
    return true;
}
