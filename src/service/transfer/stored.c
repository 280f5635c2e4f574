#include "service/transfer/stored.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/file_moves.h"
#include "base/file_path.h"
#include "base/folders.h"
#include "base/json.h"

static char *folder_of(FileKind kind, const char *record_folder)
{
    return kind == FILE_RECORDING && record_folder ? strdup(record_folder)
                                                   : user_folder(file_kinds[kind].folder);
}

/* The folder for recordings may be any, and hold other things. */
static bool is_of_kind(FileKind kind, const char *name)
{
    if (kind == FILE_RECORDING)
        return file_has_extension(name, ".wav") || file_has_extension(name, ".flac");
    const FileType *type = file_type_of(name);
    return type && type->kind == kind;
}

static bool find_in(const char *folder, FileKind kind, const char *name, char path[PATH_MAX],
                    struct stat *status)
{
    return folder && name_is_plain(name, &(Fault){""}) && is_of_kind(kind, name) &&
           file_path_join(folder, name, path) && stat(path, status) == 0 && S_ISREG(status->st_mode);
}

bool stored_find(FileKind kind, const char *name, const char *record_folder, char path[PATH_MAX],
                 Refusal *refusal)
{
    char *folder = folder_of(kind, record_folder);
    bool is_found = find_in(folder, kind, name, path, &(struct stat){0});
    free(folder);
    if (!is_found)
        return refuse_file(refusal, REFUSED_MISSING, name, "no such %s", file_kinds[kind].name);
    return !file_is_claimed(path) || refuse_file(refusal, REFUSED_BUSY, name, "is still being recorded");
}

bool stored_delete(FileKind kind, const char *name, const char *record_folder, Refusal *refusal)
{
    char path[PATH_MAX];
    return stored_find(kind, name, record_folder, path, refusal) &&
           (unlink(path) == 0 ||
            refuse_file(refusal, REFUSED_FAILURE, name, "cannot delete: %s", strerror(errno)));
}

void stored_write_list(FILE *out, FileKind kind, const char *record_folder)
{
    char *folder = folder_of(kind, record_folder);
    struct dirent **entries = NULL;
    int count = folder ? scandir(folder, &entries, NULL, versionsort) : 0;
    fputc('[', out);
    for (int i = 0, listed = 0; i < count; i++) {
        char path[PATH_MAX];
        struct stat status;
        if (find_in(folder, kind, entries[i]->d_name, path, &status)) {
            fputs(listed++ > 0 ? ",{\"name\":" : "{\"name\":", out);
            json_write_string(out, entries[i]->d_name);
            fprintf(out, ",\"bytes\":%lld%s}", (long long)status.st_size,
                    kind == FILE_RECORDING && file_is_claimed(path) ? ",\"running\":true" : "");
        }
        free(entries[i]);
    }
    fputc(']', out);
    free(entries);
    free(folder);
}
