/* Notices when the file that a patch came from changes. Control thread. */
#pragma once

#include <sys/stat.h>

#include "control/library/banks.h"
#include "control/settings/settings.h"

typedef struct {
    char *path;        /* NULL when there is no file */
    Settings contents; /* as last read */
    struct stat read_as, seen_as;
} PatchWatch;

static inline const char *patch_watched_path(const BankPatch *patch)
{
    return patch->factory_text ? NULL : patch->path;
}

/* `patch` is what the file holds. A NULL path only stops watching. */
void watch_start(PatchWatch *watch, const char *path, const Settings *patch);
void watch_stop(PatchWatch *watch);

/* True once for each time that the file has changed, and then stayed the same between two calls. */
bool watch_take_change(PatchWatch *watch);
