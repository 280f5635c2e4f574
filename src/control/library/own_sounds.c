#include "control/library/own_sounds.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/file_moves.h"
#include "base/file_path.h"
#include "base/name.h"
#include "control/library/patches.h"
#include "formats/ini_edit.h"

static OwnSound sound_at(SoundKind kind, const char *path, const char *name, int program)
{
    OwnSound sound = {kind, .program = program};
    snprintf(sound.name, sizeof sound.name, "%s", name);
    snprintf(sound.path, sizeof sound.path, "%s", path);
    return sound;
}

bool own_sound_find(const BankFolders *banks, SoundKind kind, const char *name, OwnSound *found, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    bool is_own = false;
    if (kind == SOUND_PATCH) {
        BankPatch patch;
        if (!patch_find_by_name(banks, name, &patch, &reporter))
            return false;
        *found = sound_at(kind, patch.path, patch.name, patch.program);
        is_own = patch.is_saved;
    } else {
        SetupPlace setup;
        if (!setup_find_by_name(name, &setup, &reporter))
            return false;
        *found = sound_at(kind, setup.path, setup.name, 0);
        is_own = setup_is_saved(&setup);
    }
    return is_own || refuse(fault, "'%s' is not a %s that you have saved", name, sound_kind_name(kind));
}

SoundKey own_sound_key(const OwnSound *sound)
{
    return sound->kind == SOUND_PATCH ? sound_key_of_file(USER_BANK, sound->path)
                                      : sound_key_of_setup(sound->name);
}

Text own_sound_full_name(const OwnSound *sound)
{
    Text name = {0};
    text_append(&name, "%s%s", sound->kind == SOUND_PATCH ? USER_BANK "/" : "", sound->name);
    return name;
}

/* Where a save under the name would go, if that replaces nothing but the file `own`. */
static bool find_free_place(SoundKind kind, const char *name, const char *own, SavePlace *place, Fault *fault)
{
    return (kind == SOUND_PATCH ? patch_find_place : setup_find_place)(name, place, fault) &&
           (!*place->replaced || strcmp(place->path, own) == 0 ||
            refuse(fault, "there is a %s '%s' already", sound_kind_name(kind), place->replaced));
}

static const char *home_of(SoundKind kind)
{
    return kind == SOUND_PATCH ? USER_BANK_FOLDER : "setups";
}

/* A patch with no number is pinned to its program, since its name has given it that. */
static bool make_file_name(const OwnSound *sound, const char *name, char file_name[NAME_MAX + 1])
{
    const char *old = file_path_last_name(sound->path);
    char escaped[NAME_MAX + 1], number[NAME_MAX + 1] = "";
    if (sound->kind == SOUND_PATCH && bank_split_file_name(old, escaped) >= 0)
        snprintf(number, sizeof number, "%.*s", (int)strspn(old, "0123456789") + 1, old);
    else if (sound->kind == SOUND_PATCH)
        snprintf(number, sizeof number, "%03d=", sound->program);
    return name_escape(name, escaped) &&
           snprintf(file_name, NAME_MAX + 1, "%s%s.ini", number, escaped) <= NAME_MAX;
}

bool own_sound_rename(const OwnSound *sound, const char *name, OwnSound *renamed, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    SavePlace place;
    char file_name[NAME_MAX + 1];
    if (!name_can_be_saved(name, fault) || !find_free_place(sound->kind, name, sound->path, &place, fault) ||
        !(make_file_name(sound, name, file_name) || refuse(fault, "the name is too long")) ||
        !save_place_in(&place, home_of(sound->kind), file_name, fault))
        return false;
    *renamed = sound_at(sound->kind, place.path, name, sound->program);
    return strcmp(sound->path, place.path) == 0 || file_move(sound->path, place.path, &reporter);
}

static const char *give_title(void *user, const char *path, const char *value)
{
    const OwnSound *sound = user;
    return strcmp(path, sound_kind_title_path(sound->kind)) == 0 && strcmp(value, sound->name) != 0
               ? sound->name
               : NULL;
}

bool own_sound_retitle(const OwnSound *sound, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    return ini_edit(sound->path, give_title, (void *)sound, &reporter);
}

/* A file in the bin has the name that it had, after a number that tells when it came. */
static bool list_bin(SoundKind kind, SavePlace *folder, BankFiles *list, Fault *fault)
{
    *list = (BankFiles){0};
    if (!save_place_in(folder, "bin", sound_kind_folder(kind), fault))
        return false;
    *list = bank_files_list(folder->path, true);
    return true;
}

static const char *name_before_bin(const BankFile *file, SoundKind kind, char name[NAME_MAX + 1])
{
    const char *file_name = file->file_name;
    if (bank_split_file_name(file_name, name) >= 0)
        file_name += strspn(file_name, "0123456789") + 1;
    if (kind == SOUND_PATCH)
        bank_split_file_name(file_name, name);
    name_unescape(name);
    return file_name;
}

bool own_sound_delete(const OwnSound *sound, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    SavePlace folder;
    BankFiles list;
    if (!list_bin(sound->kind, &folder, &list, fault))
        return false;
    int number = list.count > 0 ? list.files[list.count - 1].program + 1 : 1;
    free(list.files);
    char path[PATH_MAX];
    return (snprintf(path, sizeof path, "%s/%03d=%s", folder.path, number, file_path_last_name(sound->path)) <
                PATH_MAX ||
            refuse(fault, "the path of the bin is too long")) &&
           file_make_folder(folder.path, &reporter) && file_move(sound->path, path, &reporter);
}

/* Whether a patch's file can come back without moving another's program. */
static bool is_place_free(const char *folder, const char *file_name)
{
    char name[NAME_MAX + 1];
    int program = bank_split_file_name(file_name, name);
    BankFiles list = bank_files_list(folder, true);
    bool is_free = program > 0 && !list.has_unnumbered && !list.counts_from_zero;
    for (size_t i = 0; i < list.count; i++)
        is_free &= list.files[i].program != program;
    free(list.files);
    return is_free;
}

static bool restore_file(const char *from, const OwnSound *deleted, OwnSound *restored, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    SavePlace home, place;
    if (!save_place_in(&home, home_of(deleted->kind), "", fault) ||
        !find_free_place(deleted->kind, deleted->name, "", &place, fault))
        return false;
    bool goes_back =
        deleted->kind == SOUND_PATCH && is_place_free(home.path, file_path_last_name(deleted->path));
    *restored = sound_at(deleted->kind, goes_back ? deleted->path : place.path, deleted->name, 0);
    return file_make_folder(home.path, &reporter) && file_move(from, restored->path, &reporter);
}

bool own_sound_restore(SoundKind kind, const char *name, OwnSound *deleted, OwnSound *restored, Fault *fault)
{
    SavePlace folder, old;
    BankFiles list;
    if (!list_bin(kind, &folder, &list, fault))
        return false;
    char from[PATH_MAX] = "", each[NAME_MAX + 1];
    for (size_t i = 0; i < list.count; i++) {
        const char *file_name = name_before_bin(&list.files[i], kind, each);
        if (name_is_same(name, each) && save_place_in(&old, home_of(kind), file_name, fault) &&
            file_path_join(folder.path, list.files[i].file_name, from))
            *deleted = sound_at(kind, old.path, each, 0);
    }
    free(list.files);
    return *from ? restore_file(from, deleted, restored, fault)
                 : refuse(fault, "the bin holds no %s '%s'", sound_kind_name(kind), name);
}

void bin_visit(SoundKind kind, void (*visit)(void *user, SoundKind kind, const char *name), void *user)
{
    SavePlace folder;
    BankFiles list;
    list_bin(kind, &folder, &list, &(Fault){""});
    for (size_t i = list.count; i-- > 0;) {
        char name[NAME_MAX + 1];
        name_before_bin(&list.files[i], kind, name);
        visit(user, kind, name);
    }
    free(list.files);
}
