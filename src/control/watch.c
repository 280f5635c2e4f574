#include "control/watch.h"

#include <stdio.h>
#include <stdlib.h>

#include "control/settings/warnings.h"
#include "control/library/patches.h"
#include "control/synth.h"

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

/* Sets each parameter of `these` on which the two versions differ to its value in `now`. */
static void apply_differences(PadloomSynth *synth, int part, const Settings *these, const Settings *before,
                              const Settings *now)
{
    for (size_t i = 0; i < these->count; i++) {
        ParamAddress address = these->entries[i].address;
        const Setting *old = settings_find(before, address);
        const Setting *latest = settings_find(now, address);
        if (old && latest && (these == before || value_is_same(&old->value, &latest->value)))
            continue;
        address.part = (uint8_t)part;
        synth_restore(synth, address, latest ? &latest->value : NULL);
    }
}

void watch_check(PatchWatch *watch, PadloomSynth *synth, int part)
{
    struct stat now;
    if (!watch->path || stat(watch->path, &now) != 0)
        return;
    bool is_steady = is_same_version(&now, &watch->seen_as);
    watch->seen_as = now;
    if (!is_steady || now.st_size == 0 || is_same_version(&now, &watch->read_as))
        return;
    watch->read_as = now;

    BankPatch file = {0};
    snprintf(file.path, sizeof file.path, "%s", watch->path);
    Settings patch;
    if (!patch_read(&file, &patch, &synth->reporter))
        return;
    settings_warn(&patch, file.path, &synth->reporter);
    bool has_lost_a_layer = false;
    for (int layer = 0; layer < MAX_LAYERS; layer++)
        has_lost_a_layer |= patch_has_layer(&watch->contents, layer) && !patch_has_layer(&patch, layer);
    for (int index = 0; index < MAX_LAYERS * MAX_OSCILLATORS; index++)
        has_lost_a_layer |=
            patch_has_oscillator(&watch->contents, index) && !patch_has_oscillator(&patch, index);
    if (has_lost_a_layer) {
        synth_take_patch(synth, part, patch, file.path);
        return;
    }
    apply_differences(synth, part, &patch, &watch->contents, &patch);
    apply_differences(synth, part, &watch->contents, &watch->contents, &patch);
    settings_clear(&watch->contents);
    watch->contents = patch;
}
