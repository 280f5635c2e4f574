/* Finding a patch by file path or by name, and reading it. Control thread. */
#pragma once

#include "base/report.h"
#include "control/settings.h"

/* A file wins over a factory patch of the same name. Names ignore case, spaces, hyphens and underscores;
 * "default" is the first factory patch. */
bool patch_read(const char *file_or_name, Settings *patch, const Reporter *reporter);
