#include "control/library/references.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/file_path.h"
#include "base/folders.h"
#include "base/memory.h"
#include "base/name.h"
#include "control/library/bank_files.h"
#include "formats/ini_edit.h"

typedef struct {
    const BankFolders *banks;
    const OwnSound *sound;
    References *found;
    const char *file;
    bool is_own, has_failed;
} Search;

/* As in `song/2/patch` and `part/1/patch`. */
static bool is_key_for(SoundKind kind, const char *path)
{
    const char *slash = strrchr(path, '/');
    return strcmp(slash ? slash + 1 : path, sound_kind_name(kind)) == 0;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* It spares each of the other names a search through every bank. */
static bool may_name(const char *value, const char *name)
{
    const char *slash = strchr(value, '/'), *rest = slash ? slash + 1 : value;
    char unnumbered[NAME_MAX + 1];
    bank_split_file_name(rest, unnumbered);
    return name_match(value, name) != NAMES_DIFFER || name_match(rest, name) != NAMES_DIFFER ||
           name_match(unnumbered, name) != NAMES_DIFFER;
}

static bool names_sound(const Search *search, const char *value)
{
    const OwnSound *sound = search->sound;
    char path[PATH_MAX];
    OwnSound named;
    if (!file_path_resolve(value, search->file, path) && file_path_is_file(path))
        return is_same_file(path, sound->path);
    return may_name(value, sound->name) &&
           own_sound_find(search->banks, sound->kind, value, &named, &(Fault){""}) &&
           strcmp(named.path, sound->path) == 0;
}

static const char *note_reference(void *user, const char *path, const char *value)
{
    Search *search = user;
    References *found = search->found;
    if (!is_key_for(search->sound->kind, path) || !names_sound(search, value))
        return NULL;
    if (memory_reserve(&found->entries, &found->capacity, found->count + 1, sizeof(Reference))) {
        Reference *added = &found->entries[found->count++];
        *added = (Reference){strdup(search->file), strdup(value), search->is_own};
        search->has_failed |= !added->file || !added->value;
    } else {
        search->has_failed = true;
    }
    return NULL;
}

/* Returns whether `other_file` is among them. */
static bool search_folder(Search *search, const char *leaf, const char *other_file)
{
    char *folder = user_folder(leaf), path[PATH_MAX];
    DIR *entries = folder ? opendir(folder) : NULL;
    bool has_other = false;
    for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
        if (entry->d_name[0] == '.' || !file_has_extension(entry->d_name, ".ini") ||
            !file_path_join(folder, entry->d_name, path))
            continue;
        search->file = path;
        ini_edit(path, note_reference, search, &silent_reporter);
        has_other |= is_same_file(path, other_file);
    }
    search->file = NULL;
    if (entries)
        closedir(entries);
    free(folder);
    return has_other;
}

bool references_find(const BankFolders *banks, const OwnSound *sound, const char *other_file,
                     References *found)
{
    Search search = {banks, sound, found, .is_own = true};
    *found = (References){0};
    search_folder(&search, "setups", "");
    if (!search_folder(&search, "setlists", other_file) && *other_file) {
        search.file = other_file;
        search.is_own = false;
        ini_edit(other_file, note_reference, &search, &silent_reporter);
    }
    return !search.has_failed;
}

typedef struct {
    SoundKind kind;
    const char *from, *to;
} Replacement;

static const char *replace(void *user, const char *path, const char *value)
{
    const Replacement *replacement = user;
    return is_key_for(replacement->kind, path) && strcmp(value, replacement->from) == 0 ? replacement->to
                                                                                        : NULL;
}

bool references_follow(const References *references, const OwnSound *renamed, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    char name[sizeof USER_BANK + sizeof renamed->name];
    snprintf(name, sizeof name, "%s%s", renamed->kind == SOUND_PATCH ? USER_BANK "/" : "", renamed->name);
    bool ok = true;
    for (size_t i = 0; i < references->count; i++) {
        const Reference *reference = &references->entries[i];
        ok &= ini_edit(reference->file, replace, &(Replacement){renamed->kind, reference->value, name},
                       &reporter);
    }
    return ok;
}

void references_clear(References *references)
{
    for (size_t i = 0; i < references->count; i++) {
        free(references->entries[i].file);
        free(references->entries[i].value);
    }
    free(references->entries);
    *references = (References){0};
}
