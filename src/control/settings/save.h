/* Settings -> patch and setup files, saved atomically. Control thread. Failures are reported. */
#pragma once

#include <stdio.h>

#include "base/report.h"
#include "control/settings/settings.h"

/* Both return false when memory runs out. A setup holds its patches and its tuning within itself. */
bool patch_write(FILE *out, const Settings *patch);
bool setup_write(FILE *out, const Setup *setup);

/* No save replaces a ZynAddSubFX or Yoshimi file. */
bool patch_save(const char *path, const Settings *patch, const Reporter *reporter);
bool setup_save(const char *path, const Setup *setup, const Reporter *reporter);

/* `comments` are whole lines that open the file, each starting with a semicolon. */
bool patch_save_with_comments(const char *path, const Settings *patch, const char *comments,
                              const Reporter *reporter);
bool setup_save_with_comments(const char *path, const Setup *setup, const char *comments,
                              const Reporter *reporter);
