#include "control/remote/library_changes.h"

#include <stdio.h>
#include <stdlib.h>

#include "control/library/patches.h"
#include "control/library/references.h"
#include "control/renames.h"

typedef struct {
    SaveTask task;
    PadloomSynth *synth;
    LibraryAction action;
    SoundKind kind;
    char name[PATH_MAX], new_name[NAME_MAX + 1];
    char setlist[PATH_MAX]; /* the file of the open one, or empty */
    BankFolders banks;

    /* The worker's, while it runs. */
    SoundKey key;
    OwnSound before, after;
    References references;
    bool has_moved;
} Change;

static bool find_key(Change *change, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    BankPatch patch = {0};
    SetupPlace setup = {0};
    if (!(change->kind == SOUND_PATCH ? patch_find_by_name(&change->banks, change->name, &patch, &reporter)
                                      : setup_find_by_name(change->name, &setup, &reporter)))
        return false;
    change->key = change->kind == SOUND_PATCH ? sound_key_of_file(patch.bank_name, patch.path)
                                              : sound_key_of_setup(setup.name);
    return !(patch.is_recovered || setup.is_recovered) ||
           refuse(fault, "a recovered sound is temporary; load it and save it first");
}

static bool set_favourite(void *user, Marks *marks)
{
    const Change *change = user;
    bool is_wanted = change->action == LIBRARY_MARK;
    return is_wanted == (key_list_find(&marks->favourites, &change->key) > 0) ||
           key_list_set(&marks->favourites, &change->key, is_wanted);
}

static bool move_marks(void *user, Marks *marks)
{
    const Change *change = user;
    SoundKey from = own_sound_key(&change->before), to = own_sound_key(&change->after);
    key_list_rename(&marks->favourites, &from, &to);
    key_list_rename(&marks->recents, &from, &to);
    return true;
}

static bool find_references(Change *change, Fault *fault)
{
    return own_sound_find(&change->banks, change->kind, change->name, &change->before, fault) &&
           (references_find(&change->banks, &change->before, change->setlist, &change->references) ||
            refuse(fault, "out of memory"));
}

static bool rename_sound(Change *change, Fault *fault)
{
    const References *references = &change->references;
    for (size_t i = 0; i < references->count; i++)
        if (!references->entries[i].is_own)
            return refuse(fault, "the open set list %s names '%s', and is not in your folder of set lists",
                          references->entries[i].file, change->before.name);
    change->has_moved = own_sound_rename(&change->before, change->new_name, &change->after, fault);
    if (!change->has_moved)
        return false;
    Fault cause;
    bool ok = marks_edit(move_marks, change, &cause);
    ok &= own_sound_retitle(&change->after, &cause);
    ok &= references_follow(references, &change->after, &cause);
    return ok || refuse(fault, "it has been renamed, but a file still has the old name: %s", cause.text);
}

static bool delete_sound(const Change *change, Fault *fault)
{
    const References *references = &change->references;
    if (references->count > 0)
        return refuse(fault, "'%s' is used by %s; remove it from there first", change->before.name,
                      references->entries[0].file);
    return own_sound_delete(&change->before, fault);
}

static bool run(SaveTask *task, Fault *fault)
{
    Change *change = (Change *)task;
    if (change->action == LIBRARY_MARK || change->action == LIBRARY_UNMARK)
        return find_key(change, fault) && marks_edit(set_favourite, change, fault);
    if (change->action == LIBRARY_RESTORE) {
        change->has_moved =
            own_sound_restore(change->kind, change->name, &change->before, &change->after, fault);
        if (change->has_moved)
            marks_edit(move_marks, change, &(Fault){""});
        return change->has_moved;
    }
    return find_references(change, fault) &&
           (change->action == LIBRARY_RENAME ? rename_sound(change, fault) : delete_sound(change, fault));
}

static void end(SaveTask *task)
{
    Change *change = (Change *)task;
    if (change->has_moved)
        synth_follow_rename(change->synth, &change->before, &change->after, &change->references);
    references_clear(&change->references);
    bank_folders_clear(&change->banks);
    free(change);
}

SaveTask *library_change_new(PadloomSynth *synth, LibraryAction action, SoundKind kind, const char *name,
                             const char *new_name, Fault *fault)
{
    if (new_name && !name_can_be_saved(new_name, fault))
        return NULL;
    Change *change = calloc(1, sizeof *change);
    bool fits = strlen(name) < sizeof change->name;
    if (!change || !fits || !bank_folders_copy(&synth->banks, &change->banks)) {
        refuse(fault, fits ? "out of memory" : "the name is too long");
        free(change);
        return NULL;
    }
    change->task = (SaveTask){run, end};
    change->synth = synth;
    change->action = action;
    change->kind = kind;
    snprintf(change->name, sizeof change->name, "%s", name);
    snprintf(change->new_name, sizeof change->new_name, "%s", new_name ? new_name : "");
    if (synth->setlist.list.path && (action == LIBRARY_RENAME || action == LIBRARY_DELETE)) {
        setlist_tend_file(&synth->setlist, true, &synth->reporter);
        snprintf(change->setlist, sizeof change->setlist, "%s", synth->setlist.list.path);
    }
    return &change->task;
}
