/* The public calls that load and save. Control thread. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>

#include "base/file_path.h"
#include "control/catch_up.h"
#include "control/changes.h"
#include "control/edits/edits.h"
#include "control/edits/recovery.h"
#include "control/library/patches.h"
#include "control/loads.h"
#include "control/remote/loads.h"
#include "control/setlist/stepping.h"
#include "control/settings/save.h"
#include "control/synth.h"
#include "formats/ini.h"

static bool check_part(PadloomSynth *synth, int part, const char *subject)
{
    if (part < 1 || part > MAX_PARTS)
        report(&synth->reporter, subject, 0, "there is no part %d; parts run from 1 to %d", part, MAX_PARTS);
    return part >= 1 && part <= MAX_PARTS;
}

bool padloom_load_patch(PadloomSynth *synth, int part, const char *patch)
{
    BankPatch found;
    recovery_await(synth, patch);
    return check_part(synth, part, patch) &&
           patch_find(&synth->banks, patch, NULL, &found, &synth->reporter) &&
           synth_load_patch(synth, part - 1, &found, &synth->reporter);
}

bool padloom_load_setup(PadloomSynth *synth, const char *setup)
{
    SetupPlace found;
    recovery_await(synth, setup);
    return setup_find(setup, &found, &synth->reporter) &&
           remote_load_found_setup(synth, &found, &synth->reporter);
}

static bool find_setlist(const char *file_or_name, SavePlace *place, const Reporter *reporter)
{
    if (!file_path_resolve(file_or_name, NULL, place->path) && file_path_is_file(place->path))
        return true;
    if (setlist_find_place(file_or_name, place, &(Fault){""}) && *place->replaced)
        return true;
    report(reporter, file_or_name, 0, "no such file, and no set list of that name");
    return false;
}

bool padloom_load_setlist(PadloomSynth *synth, const char *setlist)
{
    Setlist list = {0};
    SavePlace place;
    synth_catch_up(synth, CATCH_UP_ALL);
    setlist_tend_file(&synth->setlist, true, &synth->reporter);
    if (setlist && !(find_setlist(setlist, &place, &synth->reporter) &&
                     setlist_read(place.path, &synth->banks, &list, &synth->reporter)))
        return false;
    setlist_open(synth, &list);
    return true;
}

/* `part` counts from 0, or is WHOLE_SETUP. */
static bool save_file(PadloomSynth *synth, int part, const char *file)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    Setup setup = edited_setup(synth);
    if (!(part == WHOLE_SETUP ? setup_save(file, &setup, &synth->reporter)
                              : patch_save(file, &setup.patches[part], &synth->reporter)))
        return false;
    edits_note_saved(synth, part, &setup, 0);
    synth_stop_comparing(synth, part);
    return true;
}

bool padloom_save_patch(PadloomSynth *synth, int part, const char *file)
{
    return check_part(synth, part, file) && save_file(synth, part - 1, file);
}

bool padloom_save_setup(PadloomSynth *synth, const char *file)
{
    return save_file(synth, WHOLE_SETUP, file);
}

static bool refuse_folder(PadloomSynth *synth, const char *folder)
{
    report(&synth->reporter, folder, 0, "%s", strerror(errno));
    return false;
}

bool padloom_add_bank(PadloomSynth *synth, const char *folder)
{
    DIR *readable = opendir(folder);
    if (!readable)
        return refuse_folder(synth, folder);
    closedir(readable);
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    for (int part = 0; part < MAX_PARTS; part++)
        synth_forget_program(synth, part);
    return bank_folders_add(&synth->banks, folder) || refuse_folder(synth, folder);
}

/* `part` counts from 0, or is WHOLE_SETUP. */
static int save_text(PadloomSynth *synth, int part, char *text, size_t size)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    Setup setup = edited_setup(synth);
    char *whole = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&whole, &length);
    bool ok =
        out && (part == WHOLE_SETUP ? setup_write(out, &setup) : patch_write(out, &setup.patches[part]));
    ok = out && fclose(out) == 0 && ok;
    bool fits = length <= INI_MAX_BYTES;
    int result = ok && fits ? snprintf(text, size, "%s", whole) : -1;
    if (result < 0)
        report(&synth->reporter, NULL, 0,
               fits ? "out of memory" : "the text would exceed the limit of 16 MiB");
    free(whole);
    return result;
}

int padloom_save_text(PadloomSynth *synth, char *text, size_t size)
{
    return save_text(synth, WHOLE_SETUP, text, size);
}

int padloom_save_patch_text(PadloomSynth *synth, int part, char *text, size_t size)
{
    return check_part(synth, part, "text") ? save_text(synth, part - 1, text, size) : -1;
}

bool padloom_load_patch_text(PadloomSynth *synth, int part, const char *text)
{
    BankPatch found = {.path = "text", .factory_text = text ? text : "", .must_set_something = true};
    return check_part(synth, part, found.path) && synth_load_patch(synth, part - 1, &found, &synth->reporter);
}

bool padloom_load_text(PadloomSynth *synth, const char *text)
{
    SetupPlace place = {.path = "text", .factory_text = text ? text : "", .must_set_something = true};
    return remote_load_found_setup(synth, &place, &synth->reporter);
}
