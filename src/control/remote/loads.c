#include "control/remote/loads.h"

#include <stdlib.h>

#include "base/file.h"
#include "control/catch_up.h"
#include "control/changes.h"
#include "control/edits/recovery.h"
#include "control/library/patch_search.h"
#include "control/library/patches.h"
#include "control/loads.h"
#include "control/remote/saves.h"
#include "formats/scala.h"

/* A load that succeeds has no answer to carry its warnings, so they go to the log. The first error says the
 * most. */
static void log_warning_or_keep_fault(void *user, const PadloomReport *message)
{
    const RemoteLoading *loading = user;
    if (message->severity != PADLOOM_ERROR)
        report_pass_on(loading->log, message);
    else if (!*loading->fault->text)
        refuse(loading->fault, "%s", message->text);
}

Reporter remote_reporter(RemoteLoading *loading, const PadloomSynth *synth, Fault *fault)
{
    *fault->text = '\0';
    *loading = (RemoteLoading){&synth->reporter, fault};
    return (Reporter){log_warning_or_keep_fault, loading};
}

bool remote_load_patch(PadloomSynth *synth, int part, const char *name, Fault *fault)
{
    RemoteLoading loading;
    Reporter reporter = remote_reporter(&loading, synth, fault);
    BankPatch found;
    recovery_await(synth, name);
    return patch_find_by_name(&synth->banks, name, &found, &reporter) &&
           synth_load_patch(synth, part, &found, &reporter);
}

bool remote_load_listed_patch(PadloomSynth *synth, int part, const char *bank_name, int program,
                              const char *name, Fault *fault)
{
    RemoteLoading loading;
    Reporter reporter = remote_reporter(&loading, synth, fault);
    BankPatch found;
    if (patch_search_listed(&synth->banks, bank_name, program, name, &found))
        return synth_load_patch(synth, part, &found, &reporter);
    report(&reporter, name, 0, "no such patch in the bank '%s'", bank_name);
    return false;
}

bool remote_load_found_setup(PadloomSynth *synth, const SetupPlace *found, const Reporter *reporter)
{
    if (!synth_load_setup(synth, found, reporter))
        return false;
    remote_note_setup_name(synth, found->factory_text || found->is_recovered ? "" : found->name);
    return true;
}

bool remote_load_setup(PadloomSynth *synth, const char *name, Fault *fault)
{
    RemoteLoading loading;
    Reporter reporter = remote_reporter(&loading, synth, fault);
    SetupPlace found;
    recovery_await(synth, name);
    return setup_find_by_name(name, &found, &reporter) && remote_load_found_setup(synth, &found, &reporter);
}

static bool revert_setup(PadloomSynth *synth)
{
    Setup saved;
    bool ok = setup_copy(&synth->edits.baseline.setup, &saved) && synth_take_setup(synth, &saved);
    setup_clear(&saved);
    return ok;
}

static bool check_part(PadloomSynth *synth, int part, Fault *fault)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    return part == WHOLE_SETUP || setup_has_part(&synth->setup, part) ||
           refuse(fault, "part %d is not in use", part + 1);
}

bool remote_revert(PadloomSynth *synth, int part, Fault *fault)
{
    return check_part(synth, part, fault) &&
           ((part == WHOLE_SETUP ? revert_setup(synth) : synth_revert_patch(synth, part)) ||
            refuse(fault, "out of memory"));
}

bool remote_compare(PadloomSynth *synth, int part, bool is_on, Fault *fault)
{
    return check_part(synth, part, fault) &&
           (synth_compare(synth, part, is_on) || refuse(fault, "out of memory"));
}

bool remote_take_scala(PadloomSynth *synth, TuningReader *read, const void *bytes, size_t size, Fault *fault)
{
    RemoteLoading loading;
    Reporter reporter = remote_reporter(&loading, synth, fault);
    return tuning_take(synth, read, "the file", bytes, size, &reporter);
}

bool remote_load_scala(PadloomSynth *synth, TuningReader *read, const char *name, Fault *fault)
{
    RemoteLoading loading;
    Reporter reporter = remote_reporter(&loading, synth, fault);
    SavePlace place;
    FileContents file = {0};
    bool ok = save_place_in(&place, "scales", name, fault) &&
              file_read(place.path, SCALA_MAX_BYTES, &file, &reporter) &&
              tuning_take(synth, read, name, file.bytes, file.size, &reporter);
    free(file.bytes);
    return ok;
}

typedef struct {
    PatchVisitor *visit;
    void *user;
} Listing;

static bool list_patch(void *user, const BankPatch *patch)
{
    const Listing *listing = user;
    listing->visit(listing->user, patch->bank, patch->bank_name, patch->program, patch->name);
    return true;
}

void remote_list_patches(PadloomSynth *synth, PatchVisitor *visit, void *user)
{
    banks_visit(&synth->banks, EVERY_BANK, list_patch, &(Listing){visit, user});
}
