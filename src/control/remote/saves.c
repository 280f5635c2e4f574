#include "control/remote/saves.h"

#include <libgen.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/utf8.h"
#include "control/catch_up.h"
#include "control/changes.h"
#include "control/library/patches.h"
#include "control/settings/save.h"

static ParamAddress title_address(int part)
{
    return part == WHOLE_SETUP ? (ParamAddress){SCOPE_MASTER, .item = P_SETUP_NAME}
                               : (ParamAddress){SCOPE_PATCH, (uint8_t)part, .item = P_PATCH_NAME};
}

/* Cut to fit, between characters. */
static void copy_title(const Settings *settings, int part, char title[NAME_MAX + 1])
{
    snprintf(title, NAME_MAX + 1, "%s", settings_text(settings, title_address(part), ""));
    for (size_t length = strlen(title); !utf8_is_valid(title, length);)
        title[--length] = '\0';
}

void remote_note_setup_name(PadloomSynth *synth, const char *name)
{
    SetupOrigin *origin = &synth->setup_origin;
    snprintf(origin->name, sizeof origin->name, "%s", name);
    copy_title(&synth->setup.master, WHOLE_SETUP, origin->title);
}

void remote_suggest_name(const PadloomSynth *synth, int part, char name[NAME_MAX + 1])
{
    copy_title(setup_settings_const(&synth->setup, title_address(part)), part, name);
    if (part == WHOLE_SETUP) {
        if (*synth->setup_origin.name && strcmp(name, synth->setup_origin.title) == 0)
            memcpy(name, synth->setup_origin.name, NAME_MAX + 1);
        return;
    }
    const PatchWatch *watch = &synth->watches[part];
    char title_in_file[NAME_MAX + 1];
    copy_title(&watch->contents, part, title_in_file);
    BankPatch saved;
    if (watch->path && strcmp(name, title_in_file) == 0 && patch_find_saved_file(watch->path, &saved))
        memcpy(name, saved.name, NAME_MAX + 1);
}

bool remote_plan_save(const PadloomSynth *synth, int part, const char *name, SavePlace *place, Fault *fault)
{
    *place = (SavePlace){0};
    if (part != WHOLE_SETUP && !setup_has_part(&synth->setup, part))
        return refuse(fault, "part %d is not in use", part + 1);
    return name_can_be_saved(name, fault) &&
           (part == WHOLE_SETUP ? setup_find_place : patch_find_place)(name, place, fault);
}

static void keep_message(void *fault, const PadloomReport *message)
{
    refuse(fault, "%s", message->text);
}

static bool write_file(const Setup *setup, int part, const SavePlace *place, Fault *fault)
{
    Reporter reporter = {keep_message, fault};
    SavePlace copy = *place;
    return file_make_folder(dirname(copy.path), &reporter) &&
           (part == WHOLE_SETUP ? setup_save(place->path, setup, &reporter)
                                : patch_save(place->path, &setup->patches[part], &reporter));
}

/* The synth keeps its own title until the file is whole. */
static bool write_renamed(PadloomSynth *synth, int part, const char *name, const SavePlace *place,
                          Fault *fault)
{
    ParamAddress address = title_address(part);
    Setup setup = synth->setup;
    Settings renamed = {0};
    Value title = {.text = strdup(name)};
    if (!title.text || !settings_copy(setup_settings(&setup, address), &renamed) ||
        !settings_reserve(&renamed)) {
        value_free(&title);
        settings_clear(&renamed);
        return refuse(fault, "out of memory");
    }
    settings_put(&renamed, address, title, 0);
    *setup_settings(&setup, address) = renamed;
    bool ok = write_file(&setup, part, place, fault);
    if (ok)
        synth_restore(synth, address, &title);
    settings_clear(&renamed);
    return ok;
}

static bool save(PadloomSynth *synth, int part, const char *name, bool renames, Fault *fault)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    SavePlace place;
    if (!remote_plan_save(synth, part, name, &place, fault) ||
        !(renames ? write_renamed(synth, part, name, &place, fault)
                  : write_file(&synth->setup, part, &place, fault)))
        return false;
    if (part == WHOLE_SETUP)
        remote_note_setup_name(synth, name);
    else
        watch_start(&synth->watches[part], place.path, &synth->setup.patches[part]);
    return true;
}

bool remote_save_patch(PadloomSynth *synth, int part, const char *name, Fault *fault)
{
    return save(synth, part, name, false, fault);
}

bool remote_save_setup(PadloomSynth *synth, const char *name, Fault *fault)
{
    return save(synth, WHOLE_SETUP, name, false, fault);
}

bool remote_save_as(PadloomSynth *synth, int part, const char *name, Fault *fault)
{
    return save(synth, part, name, true, fault);
}
