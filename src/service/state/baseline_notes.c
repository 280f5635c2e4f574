#include "service/state/baseline_notes.h"

#include <stdlib.h>

#include "control/edits/edits.h"
#include "control/edits/recovery.h"
#include "control/settings/save.h"

/* Each holds the text of a setup. */
static const char setup_note[] = "savedsetup", patches_note[] = "savedpatches", played_note[] = "played";

static bool put_setup(StateNotes *notes, const char *name, const Setup *setup)
{
    FileContents text = {0};
    FILE *out = open_memstream(&text.bytes, &text.size);
    bool ok = out && setup_write(out, setup);
    ok = out && fclose(out) == 0 && ok && state_notes_put(notes, name, text.bytes);
    free(text.bytes);
    return ok;
}

void baseline_notes_drop(StateNotes *notes)
{
    state_notes_drop(notes, setup_note);
    state_notes_drop(notes, patches_note);
    state_notes_drop(notes, played_note);
}

bool baseline_notes_write(StateNotes *notes, PadloomSynth *synth)
{
    const Baseline *baseline = &synth->edits.baseline;
    Setup patches = {0};
    bool ok = true, has_patches = false, has_setup = edits_are_unsaved(synth, WHOLE_SETUP);
    for (int part = 0; ok && part < MAX_PARTS; part++) {
        if (edits_are_unsaved(synth, part)) {
            ok = settings_copy(&baseline->patches.patches[part], &patches.patches[part]) &&
                 patch_mark_present(&patches.patches[part]);
            has_patches = true;
        }
    }
    baseline_notes_drop(notes);
    ok = ok && (!has_patches || put_setup(notes, patches_note, &patches)) &&
         (!has_setup || put_setup(notes, setup_note, &baseline->setup)) &&
         (!(has_patches || has_setup) || put_setup(notes, played_note, &baseline->played));
    setup_clear(&patches);
    return ok;
}

static bool read_note(const StateNotes *notes, const char *name, Setup *setup)
{
    SetupPlace place = {.factory_text = state_notes_find(notes, name)};
    return place.factory_text && setup_read(&(BankFolders){0}, &place, setup, &silent_reporter);
}

static Baseline read_baseline(const StateNotes *notes, const Setup *kept)
{
    Baseline baseline = {0};
    if (!read_note(notes, setup_note, &baseline.setup))
        setup_copy(kept, &baseline.setup);
    read_note(notes, played_note, &baseline.played);
    read_note(notes, patches_note, &baseline.patches);
    for (int part = 0; part < MAX_PARTS; part++)
        if (baseline.patches.patches[part].count == 0)
            baseline_save_patch(&baseline, part, &kept->patches[part]);
    return baseline;
}

void baseline_notes_restore(const StateNotes *notes, const char *file, PadloomSynth *synth, bool is_restored)
{
    Setup kept;
    if (!file || !state_notes_find(notes, played_note) ||
        !setup_read_file(&synth->banks, file, &kept, &silent_reporter))
        return;
    Baseline baseline = read_baseline(notes, &kept), *own = &synth->edits.baseline;
    if (is_restored) {
        for (int part = 0; part < MAX_PARTS; part++) {
            const Settings *loaded = &own->patches.patches[part];
            if (settings_are_same(loaded, &kept.patches[part]))
                continue;
            recovery_keep(synth, &baseline, &kept, part);
            baseline_load_patch(&baseline, part, loaded, false);
        }
        baseline_clear(own);
        *own = baseline;
        edits_outdate(synth, WHOLE_SETUP);
    } else {
        recovery_keep(synth, &baseline, &kept, WHOLE_SETUP);
        baseline_clear(&baseline);
    }
    synth->edits.is_restored = is_restored;
    setup_clear(&kept);
}
