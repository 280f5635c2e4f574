#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/spelling.h"

enum { READ_BYTES = 1 << 16, MIB = 1 << 20, NAME_ATTEMPTS = 1000, MAX_LINKS = 40 };
enum { PIPE_WAIT_S = 2, PIPE_RETRY_MS = 10, NOBODY_THERE = -1 /* in place of an errno */ };

static bool fail(const Reporter *reporter, const char *path, const char *action, int error)
{
    if (error == NOBODY_THERE)
        report(reporter, path, 0, "cannot %s: nothing opened the pipe's other end within %d s", action,
               PIPE_WAIT_S);
    else
        report(reporter, path, 0, "cannot %s: %s", action, strerror(error));
    return false;
}

/* False if the pipe has neither been written to nor closed when the wait is over. */
static bool wait_for_writer(int file)
{
    int64_t end_ns = clock_now_ns() + (int64_t)PIPE_WAIT_S * NS_PER_S;
    while (clock_now_ns() < end_ns)
        if (poll(&(struct pollfd){.fd = file, .events = POLLIN}, 1, PIPE_RETRY_MS) > 0)
            return true;
    return false;
}

/* Returns 0, EFBIG, or the reason for failing. */
static int read_all(int file, size_t max_bytes, FileContents *contents)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        return errno;
    if (S_ISREG(status.st_mode) && (unsigned long long)status.st_size > max_bytes)
        return EFBIG;
    /* A read waits for a writer that is only slow, and ends at once if there is none. */
    bool is_silent = S_ISFIFO(status.st_mode) && !wait_for_writer(file);
    for (size_t capacity = 0; contents->size <= max_bytes;) {
        if (!memory_reserve(&contents->bytes, &capacity, contents->size + READ_BYTES + 1, 1))
            return ENOMEM;
        ssize_t count = read(file, contents->bytes + contents->size, READ_BYTES);
        if (count < 0 && errno != EINTR)
            return errno;
        contents->size += count > 0 ? count : 0;
        contents->bytes[contents->size] = '\0';
        if (count == 0)
            return is_silent && contents->size == 0 ? NOBODY_THERE : 0;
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
    bool is_mib = max_bytes % MIB == 0;
    report(reporter, path, 0, "is larger than the limit of %zu %s", is_mib ? max_bytes / MIB : max_bytes,
           is_mib ? "MiB" : "bytes");
    return false;
}

/* With its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

static int open_temporary(FileSave *save)
{
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *path = NULL;
        if (asprintf(&path, "%.*s.padloom-%d-%d.tmp", folder_length(save->target), save->target, getpid(),
                     attempt) < 0)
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

/* A blocking open of a pipe that nobody reads would never return. */
static int open_special(const char *path, bool is_pipe)
{
    for (int waited_ms = 0; waited_ms <= PIPE_WAIT_S * MS_PER_S; waited_ms += PIPE_RETRY_MS) {
        int file = open(path, O_WRONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
        if (file >= 0)
            fcntl(file, F_SETFL, 0);
        if (file >= 0 || errno != ENXIO || !is_pipe)
            return file;
        clock_sleep_until(clock_now_ns() + (int64_t)PIPE_RETRY_MS * NS_PER_MS);
    }
    errno = NOBODY_THERE;
    return -1;
}

/* Whether `path` is N in /dev/fd, under any of that folder's names. */
static bool names_a_descriptor(const char *path)
{
    char folder[PATH_MAX];
    char real[PATH_MAX];
    char descriptors[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    return realpath(folder, real) && realpath("/proc/self/fd", descriptors) && strcmp(real, descriptors) == 0;
}

/* Unlike realpath(), this reaches a file that is yet to be made, and stops at a descriptor. */
static char *follow_links(const char *name)
{
    char *path = strdup(name);
    for (int links = 0; path && links < MAX_LINKS && !names_a_descriptor(path); links++) {
        char link[PATH_MAX] = "";
        if (readlink(path, link, sizeof link - 1) < 0)
            break;
        char *next = NULL;
        int length = asprintf(&next, "%.*s%s", *link == '/' ? 0 : folder_length(path), path, link);
        free(path);
        path = length < 0 ? NULL : next;
    }
    return path;
}

static int open_for_saving(FileSave *save)
{
    struct stat status;
    bool exists = stat(save->name, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return open_special(save->name, S_ISFIFO(status.st_mode));
    if (exists ? access(save->name, W_OK) != 0 : errno != ENOENT)
        return -1;
    save->target = follow_links(save->name);
    if (!save->target)
        return -1;
    if (exists && names_a_descriptor(save->target))
        return fcntl((int)strtol(save->target + folder_length(save->target), NULL, 10), F_DUPFD_CLOEXEC, 0);
    int file = open_temporary(save);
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

void file_sync_folder_of(const char *path)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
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
        file_sync_folder_of(save->temporary);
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

bool file_save_bytes(const char *path, const FileContents *contents, const Reporter *reporter)
{
    FileSave save;
    if (!file_save_begin(&save, path, reporter))
        return false;
    fwrite(contents->bytes, 1, contents->size, save.stream);
    return file_save_commit(&save);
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

const char *file_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : "";
}

bool file_has_extension(const char *path, const char *extension)
{
    const char *own = file_extension(path);
    while (*own && ascii_lower(*own) == ascii_lower(*extension))
        own++, extension++;
    return !*own && !*extension;
}

size_t file_peek(const char *path, char *start, size_t size)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return 0;
    size = fread(start, 1, size, file);
    fclose(file);
    return size;
}
