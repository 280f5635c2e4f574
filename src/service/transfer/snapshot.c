#include "service/transfer/snapshot.h"

#include "control/catch_up.h"
#include "control/edits/edits.h"

static bool copy_setup(PadloomSynth *synth, Setup *copy)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    Setup setup = edited_setup(synth);
    return setup_copy(&setup, copy);
}

static bool fill(PadloomSynth *synth, void *user)
{
    Snapshot *snapshot = user;
    return bank_folders_copy(&synth->banks, &snapshot->banks) &&
           (!snapshot->wants_setup || copy_setup(synth, &snapshot->setup));
}

bool snapshot_take(Errands *errands, Snapshot *snapshot)
{
    return errands_ask(errands, fill, snapshot);
}

void snapshot_clear(Snapshot *snapshot)
{
    setup_clear(&snapshot->setup);
    bank_folders_clear(&snapshot->banks);
}
