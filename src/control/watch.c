#include "control/watch.h"

#include <stdlib.h>
#include <string.h>

void watch_stop(PatchWatch *watch)
{
    free(watch->path);
    settings_clear(&watch->contents);
    *watch = (PatchWatch){0};
}

void watch_start(PatchWatch *watch, const char *path, const Settings *patch)
{
    /* Not realpath(): it is the name that is watched, even if a link behind it moves. */
    PatchWatch started = {.path = path ? strdup(path) : NULL};
    if (!started.path || stat(path, &started.read_as) != 0 || !S_ISREG(started.read_as.st_mode) ||
        !settings_copy(patch, &started.contents))
        watch_stop(&started);
    started.seen_as = started.read_as;
    watch_stop(watch);
    *watch = started;
}

static bool is_same_version(const struct stat *a, const struct stat *b)
{
    return a->st_ino == b->st_ino && a->st_size == b->st_size && a->st_ctim.tv_sec == b->st_ctim.tv_sec &&
           a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

bool watch_take_change(PatchWatch *watch)
{
    struct stat now;
    if (!watch->path || stat(watch->path, &now) != 0)
        return false;
    bool is_steady = is_same_version(&now, &watch->seen_as);
    watch->seen_as = now;
    if (!is_steady || now.st_size == 0 || is_same_version(&now, &watch->read_as))
        return false;
    watch->read_as = now;
    return true;
}
