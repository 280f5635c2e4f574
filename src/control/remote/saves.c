#include "control/remote/saves.h"

#include <stdio.h>

#include "base/utf8.h"
#include "control/library/patches.h"

ParamAddress remote_title_address(int part)
{
    return part == WHOLE_SETUP ? (ParamAddress){SCOPE_MASTER, .item = P_SETUP_NAME}
                               : (ParamAddress){SCOPE_PATCH, (uint8_t)part, .item = P_PATCH_NAME};
}

/* Cut to fit, between characters. */
static void copy_title(const Settings *settings, int part, char title[NAME_MAX + 1])
{
    snprintf(title, NAME_MAX + 1, "%s", settings_text(settings, remote_title_address(part), ""));
    utf8_trim(title);
}

void remote_note_saved_setup(PadloomSynth *synth, const char *name, const Setup *saved)
{
    SetupOrigin *origin = &synth->setup_origin;
    snprintf(origin->name, sizeof origin->name, "%s", name);
    copy_title(&saved->master, WHOLE_SETUP, origin->title);
}

void remote_note_setup_name(PadloomSynth *synth, const char *name)
{
    remote_note_saved_setup(synth, name, &synth->setup);
}

void remote_suggest_name(const PadloomSynth *synth, int part, char name[NAME_MAX + 1])
{
    copy_title(setup_settings_const(&synth->setup, remote_title_address(part)), part, name);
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

bool remote_can_save(const PadloomSynth *synth, int part, const char *name, Fault *fault)
{
    if (part != WHOLE_SETUP && !setup_has_part(&synth->setup, part))
        return refuse(fault, "part %d is not in use", part + 1);
    return name_can_be_saved(name, fault);
}

bool remote_find_place(int part, const char *name, SavePlace *place, Fault *fault)
{
    return (part == WHOLE_SETUP ? setup_find_place : patch_find_place)(name, place, fault);
}
