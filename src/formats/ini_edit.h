/* Reading and changing single values of an INI file, which keeps its order and its lines of comment. Any
 * thread but the audio thread. Lines that cannot be understood are passed over. */
#pragma once

#include <stdbool.h>

#include "base/report.h"

/* `path` is the section and the key, in lower case, as in "patch/name". Returns a new value, or NULL. */
typedef const char *IniEditor(void *user, const char *path, const char *value);

/* Visits each entry. If any gets a new value the file is saved, atomically and as UTF-8. */
bool ini_edit(const char *file, IniEditor *edit, void *user, const Reporter *reporter);

/* The same visit to a text, of which nothing is changed. False when memory runs out. */
bool ini_peek(const char *text, IniEditor *visit, void *user);
