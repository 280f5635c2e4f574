/* The names that patches and setups are saved under, and how files spell them. Any thread but the audio
 * thread. */
#pragma once

#include <limits.h>

#include "base/fault.h"

/* Any printable text will do that is not too long, and is not plainly a path. */
bool name_can_be_saved(const char *name, Fault *fault);

/* Writes slashes, backslashes and a leading dot as \xHH, so that the name can only be a visible file directly
 * inside a folder. False if it does not fit. */
bool name_escape(const char *name, char escaped[NAME_MAX + 1]);

void name_unescape(char *name);

/* Where a save by name goes. */
typedef struct {
    char path[PATH_MAX];
    char replaced[NAME_MAX + 1]; /* the name of what is there now, or empty */
} SavePlace;

/* Gives the place its path, in one of the user's folders, or with an empty `leaf` above them. Nothing is
 * made. */
bool save_place_in(SavePlace *place, const char *leaf, const char *file_name, Fault *fault);
