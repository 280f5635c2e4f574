#include "control/changes.h"

#include <stdlib.h>

#include "control/edits/edits.h"
#include "control/settings/wave_files.h"
#include "control/sync/lifecycle.h"
#include "control/sync/numbers.h"
#include "control/sync/updates.h"
#include "effects/presets.h"
#include "params/path.h"

static void announce_change(PadloomSynth *synth, ParamAddress address)
{
    edits_outdate(synth, address.part);
    if (param_edits_patch(address))
        synth_forget_program(synth, address.part);
    for (int part = 0; part < MAX_PARTS && address.scope == SCOPE_PROGRAM_MAP; part++)
        synth_forget_program(synth, part);
    setlist_note_change(&synth->setlist, synth->sync, address);
    for (const SynthObserver *observer = synth->observers; observer; observer = observer->next)
        observer->changed(observer->user, address);
}

/* The row of the second spectrum that has this one's value, for want of its own. */
static bool find_heir(const PadloomSynth *synth, ParamAddress address, ParamAddress *heir)
{
    *heir = param_beside(address, address.item + SECOND_SPECTRUM_ROWS);
    return address.scope == SCOPE_LAYER && heir->item < LAYER_PARAM_COUNT &&
           (param_spec(*heir)->flags & INHERITS) &&
           !settings_find(&synth->setup.patches[address.part], *heir);
}

/* The engine's copy follows too, as relative controllers start from it. */
static void follow_heir(PadloomSynth *synth, ParamAddress address)
{
    ParamAddress heir;
    if (!find_heir(synth, address, &heir))
        return;
    sync_update(synth->sync, &synth->setup, heir);
    if (patch_has_second_spectrum(&synth->setup.patches[address.part], address.index))
        announce_change(synth, heir);
}

static void announce_load(PadloomSynth *synth, int part)
{
    edits_outdate(synth, part);
    setlist_note_load(&synth->setlist, synth->sync, part);
    for (const SynthObserver *observer = synth->observers; observer; observer = observer->next)
        observer->loaded(observer->user, part);
}

/* An edit is made to the edited patch, so it ends a comparison. False when memory runs out. */
static bool make_way_for_edit(PadloomSynth *synth, ParamAddress address)
{
    return synth->edits.is_playing || !param_edits_patch(address) ||
           synth_compare(synth, address.part, false);
}

void synth_record(PadloomSynth *synth, ParamAddress address, float number)
{
    Settings *settings = setup_settings(&synth->setup, address);
    if (!settings_reserve(settings))
        return;
    settings_put(settings, address, (Value){.number = number}, 0);
    sync_note_change(synth->sync, &synth->setup, address);
    baseline_note_change(&synth->edits.baseline, &synth->setup, address, synth->edits.is_playing);
    announce_change(synth, address);
    follow_heir(synth, address);
}

/* An effect's type and preset decide all of its values that are not set. */
static bool pass_on(PadloomSynth *synth, ParamAddress address)
{
    bool ok = sync_update(synth->sync, &synth->setup, address);
    if (!synth->is_following_engine)
        sync_overrule(synth->sync, address);
    baseline_note_change(&synth->edits.baseline, &synth->setup, address, synth->edits.is_playing);
    announce_change(synth, address);
    follow_heir(synth, address);
    if (param_is_of_effect(address) && (address.item == FX_PRESET || address.item == FX_TYPE)) {
        const EffectKind *kind =
            effect_kind((int)setup_number(&synth->setup, param_beside(address, FX_TYPE)));
        for (int item = FX_TYPE; item < FX_PARAM_COUNT; item++)
            if (item != address.item &&
                (item <= FX_PAN || (kind && item >= kind->first_row && item <= kind->last_row)))
                announce_change(synth, param_beside(address, item));
    }
    return ok;
}

bool synth_restore(PadloomSynth *synth, ParamAddress address, const Value *value)
{
    Settings *settings = setup_settings(&synth->setup, address);
    Value copy = {0};
    if (!make_way_for_edit(synth, address) ||
        (value && (!settings_reserve(settings) || !value_copy(value, &copy))))
        return false;
    if (value)
        settings_put(settings, address, copy, 0);
    else
        settings_unset(settings, address);
    return pass_on(synth, address);
}

/* Choosing a preset undoes the edits that would hide it. The mix and the level belong to the slot's place in
 * the whole, so they stay. */
static void make_way_for_preset(Settings *settings, ParamAddress address, int preset)
{
    const EffectKind *kind = effect_kind(preset_type(preset));
    if (!kind)
        return;
    settings_unset(settings, param_beside(address, FX_TYPE));
    for (int item = kind->first_row; item <= kind->last_row; item++)
        settings_unset(settings, param_beside(address, item));
}

static bool store(PadloomSynth *synth, ParamAddress address, Value value, Fault *fault)
{
    Settings *settings = setup_settings(&synth->setup, address);
    bool is_read_only = param_spec(address)->flags & READ_ONLY;
    if (is_read_only || !make_way_for_edit(synth, address) || !settings_reserve(settings)) {
        value_free(&value);
        return refuse(fault, is_read_only ? "is read-only" : "out of memory");
    }
    if (param_is_of_effect(address) && address.item == FX_PRESET)
        make_way_for_preset(settings, address, (int)value.number);
    settings_put(settings, address, value, 0);
    return pass_on(synth, address) || refuse(fault, "out of memory");
}

bool synth_load_wave(PadloomSynth *synth, ParamAddress file_row, const char *file, bool is_remote,
                     Fault *fault)
{
    int frame_length = (int)setup_number(&synth->setup, wave_row(file_row, P_WAVE_1_FRAME_LENGTH));
    WaveFile wave;
    if (!(is_remote ? wave_file_read_named(file, frame_length, &wave, fault)
                    : wave_file_read(file, NULL, frame_length, &wave, fault)))
        return false;
    if (*wave.warning.text)
        report_warning(&synth->reporter, path_of(file_row, PATH_SHORTEST).text, 0, "%s", wave.warning.text);
    if (!store(synth, wave_row(file_row, wave.row), wave.value, fault))
        return false;
    ParamAddress table = wave_row(file_row, P_WAVE_1_TABLE);
    if (wave.row != P_WAVE_1_TABLE && settings_find(setup_settings(&synth->setup, table), table) &&
        !synth_restore(synth, table, NULL))
        return refuse(fault, "out of memory");
    return store(synth, wave_row(file_row, P_WAVE_1_WAVE), (Value){.number = WAVE_CUSTOM}, fault);
}

/* Steps go through the engine, which keeps them in order with what is played. */
static bool act(PadloomSynth *synth, ParamAddress address, float number, Fault *fault)
{
    int count = synth->setlist.list.count;
    if (count == 0) /* A client may send back every value that it has read. */
        return number == param_spec(address)->initial || refuse(fault, "no set list with songs is open");
    if (address.item == P_SETLIST_GO && number > (float)count)
        return refuse(fault, "the set list ends at song %d", count);
    setlist_tell_place(&synth->setlist, synth->sync);
    return sync_send_in_turn(synth->sync, &synth->setup,
                             (EngineCommand){COMMAND_EDIT, address, .number = number}) ||
           refuse(fault, "out of memory");
}

bool synth_set(PadloomSynth *synth, ParamAddress address, Value value, Fault *fault)
{
    if (param_spec(address)->flags & IS_ACTION)
        return act(synth, address, value.number, fault);
    if (!(param_spec(address)->flags & IS_WAVE_FILE))
        return store(synth, address, value, fault);
    bool ok = !*value.text || synth_load_wave(synth, address, value.text, true, fault);
    value_free(&value);
    return ok;
}

/* Gives the engine a patch that the settings do not hold yet. */
static bool send_patch(PadloomSynth *synth, int part, Settings *patch)
{
    if (!patch_mark_present(patch))
        return false;
    Setup with = synth->setup;
    with.patches[part] = *patch;
    return sync_load_part(synth->sync, &with, part);
}

static bool replace_patch(PadloomSynth *synth, int part, Settings patch, bool is_load, bool is_program)
{
    if (!send_patch(synth, part, &patch)) {
        settings_clear(&patch);
        return false;
    }
    if (is_load) {
        edits_displace(synth, part);
        baseline_load_patch(&synth->edits.baseline, part, &patch, is_program);
    }
    settings_clear(&synth->setup.patches[part]);
    synth->setup.patches[part] = patch;
    synth->sync->parts[part].loaded_serial = synth->sync->outbox.serial;
    return true;
}

bool synth_take_patch(PadloomSynth *synth, int part, Settings patch, const char *path)
{
    if (!replace_patch(synth, part, patch, true, synth->is_following_engine || synth->edits.is_playing))
        return false;
    watch_start(&synth->watches[part], path, &synth->setup.patches[part]);
    announce_load(synth, part);
    return true;
}

bool synth_take_edited_patch(PadloomSynth *synth, int part, Settings patch)
{
    if (!replace_patch(synth, part, patch, false, false))
        return false;
    watch_stop(&synth->watches[part]);
    announce_load(synth, part);
    return true;
}

bool synth_revert_patch(PadloomSynth *synth, int part)
{
    const Baseline *baseline = &synth->edits.baseline;
    Settings saved;
    if (!settings_copy(&baseline->patches.patches[part], &saved) ||
        !replace_patch(synth, part, saved, true, baseline_is_program(baseline, part)))
        return false;
    announce_load(synth, part);
    return true;
}

bool synth_compare(PadloomSynth *synth, int part, bool is_on)
{
    Edits *edits = &synth->edits;
    if (edits->is_comparing[part] == is_on)
        return true;
    Settings *playing = &synth->setup.patches[part], *other = &edits->set_aside[part];
    if (is_on && !settings_copy(&edits->baseline.patches.patches[part], other))
        return false;
    baseline_carry_played(&edits->baseline, part, playing, other);
    bool ok = send_patch(synth, part, other);
    if (ok) {
        Settings last = *playing;
        *playing = *other;
        *other = last;
        edits->is_comparing[part] = is_on;
        announce_load(synth, part);
    }
    if (!edits->is_comparing[part])
        settings_clear(other);
    return ok;
}

bool synth_stop_comparing(PadloomSynth *synth, int part)
{
    bool ok = true;
    for (int each = 0; ok && each < MAX_PARTS; each++)
        ok = (part != WHOLE_SETUP && part != each) || synth_compare(synth, each, false);
    return ok;
}

bool synth_drop_part(PadloomSynth *synth, int part)
{
    Setup without = synth->setup;
    without.parts[part] = without.patches[part] = (Settings){0};
    if (!sync_load_setup(synth->sync, &without))
        return false;
    edits_displace(synth, part);
    baseline_load_patch(&synth->edits.baseline, part, &without.patches[part], false);
    settings_clear(&synth->edits.baseline.played.parts[part]);
    settings_clear(&synth->setup.parts[part]);
    settings_clear(&synth->setup.patches[part]);
    watch_stop(&synth->watches[part]);
    announce_load(synth, WHOLE_SETUP);
    return true;
}

bool synth_take_setup(PadloomSynth *synth, Setup *setup)
{
    if (!sync_load_setup(synth->sync, setup))
        return false;
    synth_adopt_setup(synth, setup, false);
    return true;
}

void synth_adopt_setup(PadloomSynth *synth, Setup *setup, bool is_song)
{
    edits_replace_setup(synth, setup, is_song);
    setup_clear(&synth->setup);
    synth->setup = *setup;
    *setup = (Setup){0};
    for (int part = 0; part < MAX_PARTS; part++)
        watch_stop(&synth->watches[part]);
    announce_load(synth, WHOLE_SETUP);
}

void synth_announce_status(PadloomSynth *synth, int item)
{
    announce_change(synth, (ParamAddress){SCOPE_MASTER, .item = item});
}

void synth_forget_program(PadloomSynth *synth, int part)
{
    if (synth->programs.is_known[part] &&
        sync_send(synth->sync, (EngineCommand){COMMAND_SET_PROGRAM, .address.part = part}))
        synth->programs.is_known[part] = false;
}
