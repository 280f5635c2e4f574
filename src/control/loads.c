#include "control/loads.h"

#include "control/catch_up.h"
#include "control/changes.h"
#include "control/library/patches.h"
#include "control/recents.h"

bool synth_load_patch(PadloomSynth *synth, int part, const BankPatch *found, const Reporter *reporter)
{
    Settings patch;
    synth_catch_up(synth, CATCH_UP_ALL);
    if (!patch_read(found, &patch, reporter))
        return false;
    bool ok = synth_take_patch(synth, part, patch, patch_watched_path(found));
    if (ok)
        recents_note_patch(synth, found);
    else
        report(reporter, found->path, 0, "out of memory");
    return ok;
}

bool synth_load_setup(PadloomSynth *synth, const SetupPlace *found, const Reporter *reporter)
{
    Setup setup;
    synth_catch_up(synth, CATCH_UP_ALL);
    if (!setup_read(&synth->banks, found, &setup, reporter))
        return false;
    if (synth_take_setup(synth, &setup)) {
        recents_note_setup(synth, found);
        return true;
    }
    setup_clear(&setup);
    report(reporter, found->path, 0, "out of memory");
    return false;
}
