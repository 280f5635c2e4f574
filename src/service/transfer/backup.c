#include "service/transfer/backup.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/file_path.h"
#include "base/memory.h"
#include "control/settings/save.h"
#include "service/state/text.h"
#include "service/transfer/archive.h"

/* A folder may be a link, even to one above it. */
enum { DEEPEST = 4 };

typedef struct {
    const Workspace *workspace;
    ArchiveMember *members;
    size_t count, capacity;
    uint64_t bytes;
} Backup;

static bool refuse_size(const Workspace *workspace)
{
    return refuse_file(workspace->refusal, REFUSED_SIZE, workspace->name,
                       "would be too large to restore: %d files, %d MiB, or %d MiB packed", MOST_ZIP_FILES,
                       MOST_UNPACKED_BYTES / MIB, MOST_ZIP_BYTES / MIB);
}

static bool add_file(Backup *backup, const char *name, const char *path, off_t size)
{
    const Workspace *workspace = backup->workspace;
    backup->bytes += (uint64_t)size;
    if (backup->count == MOST_ZIP_FILES || backup->bytes > MOST_UNPACKED_BYTES)
        return refuse_size(workspace);
    if (memory_reserve(&backup->members, &backup->capacity, backup->count + 1, sizeof(ArchiveMember))) {
        ArchiveMember *added = &backup->members[backup->count++];
        *added = (ArchiveMember){strdup(name), strdup(path)};
        if (added->name && added->path)
            return true;
    }
    return refuse_file(workspace->refusal, REFUSED_FAILURE, workspace->name, "out of memory");
}

static int is_visible(const struct dirent *entry)
{
    return *entry->d_name != '.';
}

/* Takes a file or a folder, by its path from the user's folder. */
static bool add(Backup *backup, const char *name, int depth) /* NOLINT(misc-no-recursion) */
{
    char path[PATH_MAX], inner[PATH_MAX];
    struct stat status;
    const FileType *type = file_type_of(name);
    if (!file_path_join(backup->workspace->root, name, path) || stat(path, &status) != 0)
        return true;
    if (S_ISREG(status.st_mode) && type && (uint64_t)status.st_size <= type->most_bytes)
        return state_file_is_likely(path) || add_file(backup, name, path, status.st_size);
    if (!S_ISDIR(status.st_mode) || depth == DEEPEST)
        return true;
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_visible, alphasort);
    bool ok = count >= 0 || refuse_file(backup->workspace->refusal, REFUSED_FAILURE, name, "cannot read: %s",
                                        strerror(errno));
    for (int i = 0; i < count; i++) {
        if (ok && file_path_join(name, entries[i]->d_name, inner))
            ok = add(backup, inner, depth + 1);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

static bool add_playing(Backup *backup, const Setup *playing)
{
    const Workspace *workspace = backup->workspace;
    char path[PATH_MAX];
    Fault fault;
    Reporter reporter = reporter_into(&fault);
    return workspace_path(workspace, BACKUP_SETUP_FILE, path) &&
           (setup_save(path, playing, &reporter) ||
            refuse_file(workspace->refusal, REFUSED_FAILURE, workspace->name, "%s", fault.text)) &&
           add_file(backup, BACKUP_SETUP_FILE, path, 0);
}

bool backup_make(const Workspace *workspace, const Setup *playing, char zip_path[PATH_MAX])
{
    Backup backup = {.workspace = workspace};
    struct stat status;
    bool ok = add_playing(&backup, playing) && add(&backup, BACKUP_MARKS_FILE, 0);
    for (int kind = 0; ok && kind < FILE_RECORDING; kind++)
        ok = add(&backup, file_kinds[kind].folder, 0);
    ok = ok && workspace_has_room(workspace, backup.bytes) &&
         workspace_path(workspace, "backup.zip", zip_path) &&
         archive_pack(workspace, zip_path, backup.members, backup.count) &&
         (stat(zip_path, &status) != 0 || status.st_size <= MOST_ZIP_BYTES || refuse_size(workspace));
    for (size_t i = 0; i < backup.count; i++) {
        free(backup.members[i].name);
        free(backup.members[i].path);
    }
    free(backup.members);
    return ok;
}
