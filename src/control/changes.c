#include "control/changes.h"

#include <stdlib.h>

#include "control/settings/wave_files.h"
#include "control/sync/numbers.h"
#include "control/sync/updates.h"
#include "effects/presets.h"

static void announce_change(PadloomSynth *synth, ParamAddress address)
{
    if (param_edits_patch(address))
        synth_forget_program(synth, address.part);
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

static void announce_load(const PadloomSynth *synth, int part)
{
    for (const SynthObserver *observer = synth->observers; observer; observer = observer->next)
        observer->loaded(observer->user, part);
}

void synth_record(PadloomSynth *synth, ParamAddress address, float number)
{
    Settings *settings = setup_settings(&synth->setup, address);
    if (!settings_reserve(settings))
        return;
    settings_put(settings, address, (Value){.number = number}, 0);
    sync_note_change(synth->sync, &synth->setup, address);
    announce_change(synth, address);
    follow_heir(synth, address);
}

/* An effect's type and preset decide all of its values that are not set. */
static bool pass_on(PadloomSynth *synth, ParamAddress address)
{
    bool ok = sync_update(synth->sync, &synth->setup, address);
    if (!synth->is_following_engine)
        sync_overrule(synth->sync, address);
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
    if (value && (!settings_reserve(settings) || !value_copy(value, &copy)))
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
    if (is_read_only || !settings_reserve(settings)) {
        value_free(&value);
        return refuse(fault, is_read_only ? "can only be read" : "out of memory");
    }
    if (param_is_of_effect(address) && address.item == FX_PRESET)
        make_way_for_preset(settings, address, (int)value.number);
    settings_put(settings, address, value, 0);
    return pass_on(synth, address) || refuse(fault, "out of memory");
}

bool synth_set_wave(PadloomSynth *synth, ParamAddress file_row, Value harmonics, Fault *fault)
{
    return store(synth, wave_file_row(file_row, OSC_CUSTOM_WAVE), harmonics, fault) &&
           store(synth, wave_file_row(file_row, OSC_WAVE), (Value){.number = WAVE_CUSTOM}, fault);
}

bool synth_set(PadloomSynth *synth, ParamAddress address, Value value, Fault *fault)
{
    if (!(param_spec(address)->flags & IS_WAVE_FILE))
        return store(synth, address, value, fault);
    Value harmonics;
    bool ok = !*value.text || (wave_file_read_named(value.text, &harmonics, fault) &&
                               synth_set_wave(synth, address, harmonics, fault));
    value_free(&value);
    return ok;
}

bool synth_take_patch(PadloomSynth *synth, int part, Settings patch, const char *path)
{
    bool ok = patch_mark_present(&patch);
    Settings old = synth->setup.patches[part];
    synth->setup.patches[part] = patch;
    ok = ok && sync_load_part(synth->sync, &synth->setup, part);
    if (!ok)
        synth->setup.patches[part] = old;
    settings_clear(ok ? &old : &patch);
    if (ok) {
        synth->sync->parts[part].loaded_serial = synth->sync->outbox.serial;
        watch_start(&synth->watches[part], path, &patch);
        announce_load(synth, part);
    }
    return ok;
}

bool synth_drop_part(PadloomSynth *synth, int part)
{
    Setup without = synth->setup;
    without.parts[part] = without.patches[part] = (Settings){0};
    if (!sync_load_setup(synth->sync, &without))
        return false;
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
    setup_clear(&synth->setup);
    synth->setup = *setup;
    *setup = (Setup){0};
    for (int part = 0; part < MAX_PARTS; part++)
        watch_stop(&synth->watches[part]);
    announce_load(synth, WHOLE_SETUP);
    return true;
}

void synth_forget_program(PadloomSynth *synth, int part)
{
    if (synth->programs.is_known[part] &&
        sync_send(synth->sync, (EngineCommand){COMMAND_SET_PROGRAM, .address.part = part}))
        synth->programs.is_known[part] = false;
}
