/* Checks on a zip's list of files, which libzip leaves to its caller. Any thread but the audio thread. */
#pragma once

#include <limits.h>

#include "service/transfer/kinds.h"

enum { MOST_INDEX_BYTES = 4 * MIB };

/* libzip makes room for the whole list before it can be counted, so this reads the list's stated size. */
bool zip_index_is_bounded(const char *zip_path);

/* Turns a member's name into a relative path, which is empty for a folder, and for what is hidden or is an
 * operating system's own. False for a name that could lead outside, or that no file could have. */
bool zip_name_to_path(const char *name, char path[PATH_MAX], Fault *fault);
