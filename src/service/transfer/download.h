/* Gets a file ready to be sent. Any thread but the audio thread. A call that returns false says why.
 * Patches and setups are written afresh, so that they need no other file and hold none of a state's notes. */
#pragma once

#include "base/file.h"
#include "control/library/banks.h"
#include "control/settings/settings.h"
#include "service/transfer/kinds.h"

/* Start it zeroed, and close it either way. */
typedef struct {
    char file_name[NAME_MAX + 1]; /* to offer */
    FILE *stream;
    uint64_t size;
    FileContents text; /* behind the stream, unless that is a file's */
} Download;

bool download_file(Download *download, const char *path, const char *file_name, Refusal *refusal);

/* A patch, a setup or a set list, by the name that loads it. */
bool download_named(Download *download, FileKind kind, const char *name, const BankFolders *banks,
                    Refusal *refusal);

/* `part` counts from 0, or is WHOLE_SETUP. */
bool download_playing(Download *download, const Setup *setup, int part, Refusal *refusal);

void download_close(Download *download);
