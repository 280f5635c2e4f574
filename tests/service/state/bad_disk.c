/* Preloaded, it spoils the disk as the file named by $BAD_DISK says: `full`, `nearly full`, `read-only`,
 * `slow` (fsync lasts until the file changes), `broken` (fsync fails), or a number N, for a SIGKILL at the
 * Nth call. It logs each fault to standard error. With $BAD_DISK_HAS_NO_LINKS it is like FAT. Only the thread
 * that saves the state suffers, unless $BAD_DISK_IS_SHARED. */
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { WRITE_BYTES = 256 };

typedef struct {
    char words[32];
} Order;

/* Empty on a thread that is spared. */
static Order read_order(void)
{
    Order order = {""};
    char thread[16] = "";
    prctl(PR_GET_NAME, thread);
    bool is_meant = strcmp(thread, "padloom-state") == 0 || getenv("BAD_DISK_IS_SHARED");
    const char *path = is_meant ? getenv("BAD_DISK") : NULL;
    int file = path ? openat(AT_FDCWD, path, O_RDONLY) : -1;
    if (file >= 0) {
        if (read(file, order.words, sizeof order.words - 1) < 0)
            abort();
        close(file);
    }
    return order;
}

static bool is_ordered(const char *fault)
{
    return strcmp(read_order().words, fault) == 0;
}

static void count_call(const char *call)
{
    static int calls;
    long fatal_call = strtol(read_order().words, NULL, 10);
    if (fatal_call > 0 && ++calls == fatal_call) {
        fprintf(stderr, "disk: killed at %s\n", call);
        kill(getpid(), SIGKILL);
    }
}

static bool suffers(const char *fault, int error)
{
    if (!is_ordered(fault))
        return false;
    fprintf(stderr, "disk: %s\n", fault);
    errno = error;
    return true;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
int open(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    count_call("open");
    return (flags & O_CREAT) && suffers("read-only", EROFS) ? -1 : openat(AT_FDCWD, path, flags, mode);
}

/* Short writes let a kill, or the end of the disk, fall inside the text. */
ssize_t write(int file, const void *bytes, size_t size)
{
    count_call("write");
    if (*read_order().words && size > WRITE_BYTES)
        size = WRITE_BYTES;
    if (is_ordered("full") && lseek(file, 0, SEEK_CUR) > 0 && suffers("full", ENOSPC))
        return -1;
    return syscall(SYS_write, file, bytes, size);
}

int fsync(int file)
{
    count_call("fsync");
    if (suffers("slow", 0))
        while (is_ordered("slow"))
            usleep(1000);
    return suffers("broken", EIO) ? -1 : (int)syscall(SYS_fsync, file);
}

int statvfs(const char *path, struct statvfs *disk)
{
    int file = openat(AT_FDCWD, path, O_PATH);
    if (file < 0)
        return -1;
    int result = fstatvfs(file, disk);
    close(file);
    if (is_ordered("nearly full"))
        disk->f_bavail = 1;
    return result;
}

int link(const char *from, const char *to)
{
    count_call("link");
    return getenv("BAD_DISK_HAS_NO_LINKS") ? (errno = EPERM, -1) : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int unlink(const char *path)
{
    count_call("unlink");
    return unlinkat(AT_FDCWD, path, 0);
}

int rename(const char *from, const char *to)
{
    count_call("rename");
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
