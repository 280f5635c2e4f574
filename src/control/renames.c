#include "control/renames.h"

#include <stdlib.h>

#include "control/changes.h"
#include "control/edits/edits.h"
#include "control/reload.h"
#include "control/remote/saves.h"
#include "control/setlist/editing.h"

static void follow_patch(PadloomSynth *synth, int part, const OwnSound *before, const OwnSound *after)
{
    PatchWatch *watch = &synth->watches[part];
    char *path = watch->path && strcmp(watch->path, before->path) == 0 ? strdup(after->path) : NULL;
    if (!path)
        return;
    free(watch->path);
    watch->path = path;
    stat(path, &watch->seen_as); /* The file is whole, so it need not be seen twice. */
    reload_if_changed(synth, part);
}

static void follow_setup(PadloomSynth *synth, const OwnSound *before, const OwnSound *after)
{
    if (strcmp(synth->setup_origin.name, before->name) != 0)
        return;
    ParamAddress address = remote_title_address(WHOLE_SETUP);
    Setup *saved = &synth->edits.baseline.setup;
    const char *old_title = settings_text(&saved->master, address, "");
    Value title = {.text = *old_title && settings_reserve(&saved->master) ? strdup(after->name) : NULL};
    if (title.text) {
        if (strcmp(old_title, settings_text(&synth->setup.master, address, "")) == 0)
            synth_restore(synth, address, &title);
        settings_put(&saved->master, address, title, 0);
        edits_outdate(synth, WHOLE_SETUP);
    }
    remote_note_saved_setup(synth, after->name, saved);
}

void synth_follow_rename(PadloomSynth *synth, const OwnSound *before, const OwnSound *after,
                         const References *references)
{
    SoundKey from = own_sound_key(before), to = own_sound_key(after);
    key_list_rename(&synth->library.recents, &from, &to);
    if (before->kind == SOUND_SETUP)
        follow_setup(synth, before, after);
    for (int part = 0; before->kind == SOUND_PATCH && part < MAX_PARTS; part++)
        follow_patch(synth, part, before, after);
    Text name = own_sound_full_name(after);
    for (size_t i = 0; i < references->count; i++)
        if (references->entries[i].is_open)
            setlist_follow_rename(synth, sound_kind_name(after->kind), references->entries[i].value,
                                  name.chars);
}
