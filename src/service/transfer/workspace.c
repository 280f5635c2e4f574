#include "service/transfer/workspace.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/file.h"
#include "base/file_moves.h"
#include "base/file_path.h"
#include "control/library/saved_names.h"

#define PREFIX ".transfer-"

/* The disk is waited for now and then, so that no save of the state queues behind a whole upload. */
enum { PIECE_BYTES = 64 << 10, UNSYNCED_BYTES = 4 * MIB, OPEN_FOLDERS = 8 };

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

static void remove_tree(const char *path)
{
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

/* A workspace that is in use is locked. */
static void sweep(const char *root)
{
    DIR *entries = opendir(root);
    for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
        char path[PATH_MAX];
        if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) != 0 || !file_path_join(root, entry->d_name, path))
            continue;
        int folder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (folder >= 0 && flock(folder, LOCK_EX | LOCK_NB) == 0)
            remove_tree(path);
        folder_unlock(folder);
    }
    if (entries)
        closedir(entries);
}

bool workspace_open(Workspace *workspace)
{
    SavePlace root;
    Fault fault;
    Reporter reporter = reporter_into(&fault);
    if (!save_place_in(&root, "", "", &fault) || !file_make_folder(root.path, &reporter))
        return refuse_file(workspace->refusal, REFUSED_FAILURE, workspace->name, "%s", fault.text);
    root.path[strlen(root.path) - 1] = '\0';
    memcpy(workspace->root, root.path, sizeof workspace->root);
    int root_lock = folder_lock(root.path);
    sweep(root.path);
    errno = ENAMETOOLONG;
    bool is_made = file_path_join(root.path, PREFIX "XXXXXX", workspace->path) && mkdtemp(workspace->path);
    if (is_made) {
        workspace->lock = folder_lock(workspace->path);
    } else {
        refuse_writing(workspace->refusal, workspace->name, errno);
        *workspace->path = '\0';
    }
    folder_unlock(root_lock);
    return is_made;
}

void workspace_close(Workspace *workspace)
{
    if (!*workspace->path)
        return;
    remove_tree(workspace->path);
    folder_unlock(workspace->lock);
    *workspace->path = '\0';
}

bool workspace_path(const Workspace *workspace, const char *name, char path[PATH_MAX])
{
    return file_path_join(workspace->path, name, path) ||
           refuse_writing(workspace->refusal, workspace->name, ENAMETOOLONG);
}

/* The user's folder may not have been made yet. */
uint64_t transfer_room(void)
{
    SavePlace place;
    struct statvfs disk;
    if (!save_place_in(&place, "", "", &(Fault){""}))
        return 0;
    for (char *folder = place.path; statvfs(folder, &disk) != 0; folder = dirname(folder))
        if (strlen(folder) <= 1)
            return 0;
    uint64_t free_bytes = (uint64_t)disk.f_bavail * disk.f_frsize;
    return free_bytes > SPARE_BYTES ? free_bytes - SPARE_BYTES : 0;
}

bool workspace_has_room(const Workspace *workspace, uint64_t bytes)
{
    uint64_t room = transfer_room();
    return bytes <= room || refuse_file(workspace->refusal, REFUSED_SPACE, workspace->name,
                                        "the disk is too full: this needs %d MiB, and there is room for %d",
                                        (int)((bytes + MIB - 1) / MIB), (int)(room / MIB));
}

bool workspace_may_go_on(const Workspace *workspace)
{
    return !atomic_load(workspace->must_stop) ||
           refuse_file(workspace->refusal, REFUSED_BUSY, workspace->name, "the panel is closing");
}

static bool write_all(int file, const char *bytes, size_t size)
{
    while (size > 0) {
        ssize_t count = write(file, bytes, size);
        if (count < 0)
            return false;
        bytes += count;
        size -= (size_t)count;
    }
    return true;
}

static bool copy(const Workspace *workspace, int file, uint64_t size, ByteSource *read, void *user)
{
    char piece[PIECE_BYTES];
    for (uint64_t done = 0, synced = 0; done < size;) {
        int64_t count = read(user, piece, size - done < sizeof piece ? (size_t)(size - done) : sizeof piece);
        if (count < 0 || !workspace_may_go_on(workspace))
            return false;
        if (count == 0)
            return refuse_file(workspace->refusal, REFUSED_REQUEST, workspace->name,
                               "is cut short: %llu of %llu bytes arrived", (unsigned long long)done,
                               (unsigned long long)size);
        done += (uint64_t)count;
        bool syncs = done - synced >= UNSYNCED_BYTES || done == size;
        if (!write_all(file, piece, (size_t)count) || (syncs && fsync(file) != 0))
            return refuse_writing(workspace->refusal, workspace->name, errno);
        synced = syncs ? done : synced;
    }
    return true;
}

bool workspace_receive(const Workspace *workspace, const char *name, uint64_t size, ByteSource *read,
                       void *user)
{
    char path[PATH_MAX], folder[PATH_MAX];
    if (!workspace_path(workspace, name, path))
        return false;
    file_make_folder(dirname(memcpy(folder, path, sizeof folder)), &silent_reporter);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && (errno == EEXIST || errno == ENOTDIR))
        return refuse_file(workspace->refusal, REFUSED_CONTENT, workspace->name,
                           "has two entries with the same name, at '%s'", file_path_last_name(name));
    if (file < 0)
        return refuse_writing(workspace->refusal, workspace->name, errno);
    bool ok = copy(workspace, file, size, read, user);
    close(file);
    return ok;
}
