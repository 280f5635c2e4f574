#include "control/library/references.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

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
    const char *open_list;
    References *found;
    Reference like; /* any in the file that is being read, but for its value */
    bool has_seen_open_list, has_failed;
} Search;

/* As in `song/2/patch` and `part/1/patch`. */
static bool is_key_for(SoundKind kind, const char *path)
{
    return strcmp(file_path_last_name(path), sound_kind_name(kind)) == 0;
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
    if (!file_path_resolve(value, search->like.file, path) && file_path_is_file(path))
        return file_path_is_same_file(path, sound->path);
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
        *added =
            (Reference){strdup(search->like.file), strdup(value), search->like.is_own, search->like.is_open};
        search->has_failed |= !added->file || !added->value;
    } else {
        search->has_failed = true;
    }
    return NULL;
}

static void search_file(Search *search, const char *file, bool is_own)
{
    search->like = (Reference){
        .file = (char *)file, .is_own = is_own, .is_open = file_path_is_same_file(file, search->open_list)};
    search->has_seen_open_list |= search->like.is_open;
    ini_edit(file, note_reference, search, &silent_reporter);
    search->like.file = NULL;
}

static void search_folder(Search *search, const char *leaf)
{
    char *folder = user_folder(leaf), path[PATH_MAX];
    DIR *entries = folder ? opendir(folder) : NULL;
    for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));)
        if (entry->d_name[0] != '.' && file_has_extension(entry->d_name, ".ini") &&
            file_path_join(folder, entry->d_name, path))
            search_file(search, path, true);
    if (entries)
        closedir(entries);
    free(folder);
}

bool references_find(const BankFolders *banks, const OwnSound *sound, const char *open_list,
                     References *found)
{
    Search search = {banks, sound, open_list, .found = found};
    *found = (References){0};
    search_folder(&search, "setups");
    search_folder(&search, "setlists");
    if (*open_list && !search.has_seen_open_list)
        search_file(&search, open_list, false);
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
    Text name = own_sound_full_name(renamed);
    bool ok = true;
    for (size_t i = 0; i < references->count; i++) {
        const Reference *reference = &references->entries[i];
        ok &= ini_edit(reference->file, replace, &(Replacement){renamed->kind, reference->value, name.chars},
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
