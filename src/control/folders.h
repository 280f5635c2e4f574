/* The user's own folders, and names that are safe to use inside them. Any thread but the audio thread. */
#pragma once

#include "base/report.h"
#include "params/fault.h"

/* $XDG_DATA_HOME, or its default. The caller frees it. NULL when there is no home. */
char *user_data_home(void);

/* $XDG_DATA_HOME/padloom/`leaf`, which may not exist yet. The caller frees it. NULL when there is no home. */
char *user_folder(const char *leaf);

/* The same, made if it is missing. NULL after saying why. */
char *user_folder_for_saving(const char *leaf, const char *subject, const Reporter *reporter);

/* Whether a name, perhaps from the network, can only be a file directly inside a folder. */
bool name_is_plain(const char *name, Fault *fault);
