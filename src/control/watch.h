/* Follows the file that a part's patch came from. Control thread. */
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

struct PadloomSynth;

/* Once the file has changed and then stayed the same between two calls, applies what changed in it, so that
 * held notes morph and other edits stay. A broken file is reported, and changes nothing. */
void watch_check(PatchWatch *watch, struct PadloomSynth *synth, int part);
