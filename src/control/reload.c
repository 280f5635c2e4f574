#include "control/reload.h"

#include <stdio.h>

#include "control/changes.h"
#include "control/edits/edits.h"
#include "control/library/patches.h"
#include "control/settings/warnings.h"

/* Sets each parameter of `these` on which the two versions differ to its value in `now`. */
static void apply_differences(PadloomSynth *synth, int part, const Settings *these, const Settings *before,
                              const Settings *now)
{
    for (size_t i = 0; i < these->count; i++) {
        ParamAddress address = these->entries[i].address;
        const Setting *old = settings_find(before, address);
        const Setting *latest = settings_find(now, address);
        if (old && latest && (these == before || value_is_same(&old->value, &latest->value)))
            continue;
        address.part = (uint8_t)part;
        synth_restore(synth, address, latest ? &latest->value : NULL);
    }
}

void reload_if_changed(PadloomSynth *synth, int part)
{
    PatchWatch *watch = &synth->watches[part];
    if (!watch_take_change(watch))
        return;
    BankPatch file = {0};
    snprintf(file.path, sizeof file.path, "%s", watch->path);
    Settings patch;
    if (!patch_read(&file, &patch, &synth->reporter))
        return;
    settings_warn(&patch, file.path, &synth->reporter);
    bool has_lost_a_layer = false;
    for (int layer = 0; layer < MAX_LAYERS; layer++)
        has_lost_a_layer |= patch_has_layer(&watch->contents, layer) && !patch_has_layer(&patch, layer);
    for (int index = 0; index < MAX_LAYERS * MAX_OSCILLATORS; index++)
        has_lost_a_layer |=
            patch_has_oscillator(&watch->contents, index) && !patch_has_oscillator(&patch, index);
    if (has_lost_a_layer) {
        synth_take_patch(synth, part, patch, file.path);
        return;
    }
    synth_stop_comparing(synth, part);
    apply_differences(synth, part, &patch, &watch->contents, &patch);
    apply_differences(synth, part, &watch->contents, &watch->contents, &patch);
    settings_clear(&watch->contents);
    watch->contents = patch;
    Setup saved = {0};
    saved.patches[part] = patch;
    edits_note_saved(synth, part, &saved, 0);
}
