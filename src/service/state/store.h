/* The files of a state: FILE, the one before it as FILE.bak, and FILE.damaged-N for what could not be read.
 * One thread at a time, never the audio thread. */
#pragma once

#include <limits.h>

#include "service/state/text.h"

typedef struct {
    char path[PATH_MAX], backup[PATH_MAX], temporary[PATH_MAX], lock[PATH_MAX], folder[PATH_MAX];
    char set_aside[PATH_MAX]; /* where the next write moves a damaged file; else empty */
    const char *source;       /* the path or the backup, whichever was read; NULL if neither */
    bool is_frozen;           /* not to be written: opened read-only, or a later Padloom's */
    int lock_fd;
} StateStore;

/* Reads the newest usable state, if there is one, and warns of any other. It fails, saying why, only if the
 * path cannot be a state or another process has it. Close the store either way. */
bool state_store_open(StateStore *store, const char *path, bool is_read_only, const BankFolders *banks,
                      StateReading *reading, const Reporter *reporter);
void state_store_close(StateStore *store);

/* Waits for the disk. Returns 0, or an errno after changing nothing that was saved. */
int state_store_write(StateStore *store, const FileContents *text);
