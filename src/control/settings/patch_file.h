/* A patch's file, which is INI text or a ZynAddSubFX or Yoshimi instrument. Any thread but the audio thread.
 * Failures are reported. */
#pragma once

#include "base/file.h"
#include "control/settings/settings.h"

/* Tells the two apart by the name, or else by the content. */
bool patch_file_read(const char *path, FileContents *contents, bool *is_xiz, const Reporter *reporter);

/* Translates an instrument. On failure the patch is empty. */
bool patch_from_xiz(const char *name, const char *bytes, size_t size, Settings *patch,
                    const Reporter *reporter);

/* Whether INI text saved there would destroy an instrument, or pass for one. */
bool patch_file_is_foreign(const char *path);
