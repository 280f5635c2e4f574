#include "control/library/recovered.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file_moves.h"
#include "base/file_path.h"
#include "base/utf8.h"
#include "control/library/saved_names.h"
#include "formats/ini.h"

static bool find_folder(SoundKind kind, SavePlace *folder, Fault *fault)
{
    return save_place_in(folder, RECOVERED_BANK, sound_kind_folder(kind), fault);
}

BankFiles recovered_list(SoundKind kind, char folder[PATH_MAX])
{
    SavePlace place;
    if (!find_folder(kind, &place, &(Fault){""}))
        return (BankFiles){0};
    memcpy(folder, place.path, PATH_MAX);
    return bank_files_list(folder, true);
}

void recovered_make_name(const char *title, char name[NAME_MAX + 1])
{
    enum { LONGEST_BYTES = 200, LONGEST_ESCAPED_BYTES = NAME_MAX - 16 };
    char escaped[NAME_MAX + 1];
    snprintf(name, LONGEST_BYTES + 1, "%s", *title ? title : "untitled");
    for (size_t length = strlen(name);
         length > 1 && (!utf8_is_valid(name, length) || !name_escape(name, escaped) ||
                        strlen(escaped) > LONGEST_ESCAPED_BYTES);)
        name[--length] = '\0';
    utf8_make_printable(name);
}

static bool holds(const char *path, const FileContents *text)
{
    FileContents old;
    bool is_same = file_read(path, INI_MAX_BYTES, &old, &silent_reporter) && old.size == text->size &&
                   memcmp(old.bytes, text->bytes, old.size) == 0;
    free(old.bytes);
    return is_same;
}

static bool add_to(const char *folder, const BankFiles *list, const char *name, const FileContents *text,
                   const Reporter *reporter)
{
    char file_name[NAME_MAX + 1], path[PATH_MAX], old_path[PATH_MAX];
    int program = list->count > 0 ? list->files[list->count - 1].program + 1 : 1;
    if (!bank_make_file_name(program, name, file_name) || !file_path_join(folder, file_name, path)) {
        report(reporter, folder, 0, "the path is too long");
        return false;
    }
    for (size_t i = 0; i < list->count; i++)
        if (file_path_join(folder, list->files[i].file_name, old_path) && holds(old_path, text))
            return i + 1 == list->count || file_move(old_path, path, reporter);
    if (!file_save_bytes(path, text, reporter))
        return false;
    for (size_t i = 0; i + MOST_RECOVERED <= list->count; i++)
        if (file_path_join(folder, list->files[i].file_name, old_path))
            unlink(old_path);
    return true;
}

bool recovered_add(SoundKind kind, const char *name, const FileContents *text, Fault *fault)
{
    Reporter reporter = reporter_into(fault);
    SavePlace folder;
    if (text->size > INI_MAX_BYTES)
        return refuse(fault, "it would exceed the limit of 16 MiB");
    if (!find_folder(kind, &folder, fault) || !file_make_folder(folder.path, &reporter))
        return false;
    int lock = folder_lock(folder.path);
    BankFiles list = bank_files_list(folder.path, true);
    bool ok = add_to(folder.path, &list, name, text, &reporter);
    free(list.files);
    folder_unlock(lock);
    return ok;
}
