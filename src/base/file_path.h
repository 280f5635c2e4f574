/* The paths that users write in files and flags. Any thread but the audio thread. */
#pragma once

#include <limits.h>
#include <stdbool.h>

/* Whether it starts from a home folder, as `~`, `~/x` and, if there is such a user, `~ann/x` do. */
bool file_path_is_from_home(const char *path);

/* Puts the home folder in place of `~`. Another relative path starts from the folder of the file `beside`,
 * unless that is NULL. Returns NULL, or why it cannot be done. */
const char *file_path_resolve(const char *path, const char *beside, char whole[PATH_MAX]);

/* Whether something other than a folder is there. */
bool file_path_is_file(const char *path);

/* Whether both lead to one regular file. */
bool file_path_is_same_file(const char *a, const char *b);

/* False if it is too long. */
bool file_path_join(const char *folder, const char *file_name, char path[PATH_MAX]);

/* What follows the last slash. */
const char *file_path_last_name(const char *path);
