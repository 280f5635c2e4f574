/* The user's own folders, and names that are safe to use inside them. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"

/* $XDG_DATA_HOME, or its default. The caller frees it. NULL when there is no home. */
char *user_data_home(void);

/* $XDG_DATA_HOME/padloom/`leaf`, which may not exist yet. The caller frees it. NULL when there is no home. */
char *user_folder(const char *leaf);

/* Whether it is UTF-8 with no control characters, and neither empty nor too long. */
bool name_is_printable(const char *name, Fault *fault);

/* Whether a name, perhaps from the network, can only be a file directly inside a folder. */
bool name_is_plain(const char *name, Fault *fault);
