#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

enum { READ_BYTES = 1 << 16, MIB = 1 << 20, NAME_ATTEMPTS = 1000 };

static bool fail(const Reporter *reporter, const char *path, const char *action, int error)
{
    report(reporter, path, 0, "cannot %s: %s", action, strerror(error));
    return false;
}

/* Returns 0, EFBIG, or the reason for failing. */
static int read_all(int file, size_t max_bytes, FileContents *contents)
{
    struct stat status;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) &&
        (unsigned long long)status.st_size > max_bytes)
        return EFBIG;
    for (size_t capacity = 0; contents->size <= max_bytes;) {
        if (!memory_reserve(&contents->bytes, &capacity, contents->size + READ_BYTES + 1, 1))
            return ENOMEM;
        ssize_t count = read(file, contents->bytes + contents->size, READ_BYTES);
        if (count < 0 && errno != EINTR)
            return errno;
        contents->size += count > 0 ? count : 0;
        contents->bytes[contents->size] = '\0';
        if (count == 0)
            return 0;
    }
    return EFBIG;
}

bool file_read(const char *path, size_t max_bytes, FileContents *contents, const Reporter *reporter)
{
    *contents = (FileContents){0};
    /* Opening a pipe that nobody writes to would otherwise never return. */
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (file < 0)
        return fail(reporter, path, "open", errno);
    fcntl(file, F_SETFL, 0);
    int error = read_all(file, max_bytes, contents);
    close(file);
    if (error == 0)
        return true;
    free(contents->bytes);
    *contents = (FileContents){0};
    if (error != EFBIG)
        return fail(reporter, path, "read", error);
    report(reporter, path, 0, "is larger than the limit of %zu MiB", max_bytes / MIB);
    return false;
}

static int open_temporary(FileSave *save)
{
    const char *slash = strrchr(save->target, '/');
    int folder_length = slash ? (int)(slash + 1 - save->target) : 0;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *path = NULL;
        if (asprintf(&path, "%.*s.padloom-%d-%d.tmp", folder_length, save->target, getpid(), attempt) < 0)
            return -1;
        int file = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0) {
            save->temporary = path;
            return file;
        }
        free(path);
        if (errno != EEXIST)
            break;
    }
    return -1;
}

static int open_for_saving(FileSave *save)
{
    struct stat status;
    bool exists = stat(save->name, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return open(save->name, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (exists && access(save->name, W_OK) != 0)
        return -1;
    save->target = exists ? realpath(save->name, NULL) : strdup(save->name);
    int file = save->target ? open_temporary(save) : -1;
    if (file >= 0 && exists)
        fchmod(file, status.st_mode & 0777);
    return file;
}

bool file_save_begin(FileSave *save, const char *path, const Reporter *reporter)
{
    *save = (FileSave){.name = strdup(path), .reporter = reporter};
    int file = save->name ? open_for_saving(save) : -1;
    save->stream = file >= 0 ? fdopen(file, "w") : NULL;
    if (save->stream)
        return true;
    fail(reporter, path, "write", errno);
    if (file >= 0)
        close(file);
    file_save_abort(save);
    return false;
}

/* Makes the new name itself survive a power cut. */
static void sync_folder_of(char *path)
{
    int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool file_save_commit(FileSave *save)
{
    errno = 0;
    bool ok = fflush(save->stream) == 0 && !ferror(save->stream);
    if (ok && save->temporary)
        ok = fsync(fileno(save->stream)) == 0 && rename(save->temporary, save->target) == 0;
    if (!ok) {
        fail(save->reporter, save->name, "write", errno ? errno : EIO);
    } else if (save->temporary) {
        sync_folder_of(save->temporary);
        free(save->temporary);
        save->temporary = NULL;
    }
    file_save_abort(save);
    return ok;
}

void file_save_abort(FileSave *save)
{
    if (save->stream)
        fclose(save->stream);
    if (save->temporary)
        unlink(save->temporary);
    free(save->name);
    free(save->target);
    free(save->temporary);
    *save = (FileSave){0};
}

bool file_make_folder(const char *path, const Reporter *reporter)
{
    char *above = strdup(path);
    for (char *slash = above ? strchr(above, '/') : NULL; slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(above, 0777);
        *slash = '/';
    }
    free(above);
    struct stat status;
    if (mkdir(path, 0777) == 0 || (errno == EEXIST && stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return true;
    return fail(reporter, path, "make this folder", errno);
}
