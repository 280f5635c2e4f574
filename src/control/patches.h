/* Finding patches by path, name or program number, and reading them. Control thread. Failures are reported.
 */
#pragma once

#include "base/report.h"
#include "control/banks.h"
#include "control/settings.h"

/* `name` or `bank/name`. Names ignore case, spaces, hyphens and underscores, and the user's patch wins over
 * the factory's, and that over an installed one. "default" is the first factory patch. */
bool patch_find_by_name(const BankFolders *banks, const char *name, BankPatch *found,
                        const Reporter *reporter);

/* A file if there is one, else a name. A relative path is looked for beside `beside` first, unless NULL. */
bool patch_find(const BankFolders *banks, const char *file_or_name, const char *beside, BankPatch *found,
                const Reporter *reporter);

bool patch_find_program(const BankFolders *banks, int bank, int program, BankPatch *found);

/* Where a patch of this name is saved: over the user's own INI file of that name, else under the next number
 * in the bank "user". */
bool patch_find_place(const BankFolders *banks, const char *name, char path[PATH_MAX],
                      const Reporter *reporter);

bool patch_read(const BankPatch *found, Settings *patch, const Reporter *reporter);
