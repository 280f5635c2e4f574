/* Settings -> patch and setup files, saved atomically. Control thread. Failures are reported. */
#pragma once

#include <stdio.h>

#include "base/report.h"
#include "control/settings.h"

/* Both return false when memory runs out. A setup holds its patches and its tuning within itself. */
bool patch_write(FILE *out, const Settings *patch);
bool setup_write(FILE *out, const Setup *setup);

bool patch_save(const char *path, const Settings *patch, const Reporter *reporter);
bool setup_save(const char *path, const Setup *setup, const Reporter *reporter);
