/* The scales, waves and recordings, which are known by their files' names. Any thread but the audio thread.
 * `record_folder` is NULL for the usual one. */
#pragma once

#include <limits.h>
#include <stdio.h>

#include "service/transfer/kinds.h"

/* Takes a name from the network. A recording that is still being written is refused. */
bool stored_find(FileKind kind, const char *name, const char *record_folder, char path[PATH_MAX],
                 Refusal *refusal);

bool stored_delete(FileKind kind, const char *name, const char *record_folder, Refusal *refusal);

/* A JSON array, in order of name. */
void stored_write_list(FILE *out, FileKind kind, const char *record_folder);
