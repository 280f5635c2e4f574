/* Finding patches by path, name or program number, and reading them. Control thread. Failures are reported.
 */
#pragma once

#include "base/report.h"
#include "control/library/banks.h"
#include "control/library/saved_names.h"
#include "control/settings/settings.h"

/* `name` or `bank/name`, as patch_search() reads them. */
bool patch_find_by_name(const BankFolders *banks, const char *name, BankPatch *found,
                        const Reporter *reporter);

/* A file if there is one, else a name. The path is read as by file_path_resolve(). */
bool patch_find(const BankFolders *banks, const char *file_or_name, const char *beside, BankPatch *found,
                const Reporter *reporter);

bool patch_find_program(const BankFolders *banks, int bank, int program, BankPatch *found);

/* Whether a file is one of the patches in USER_BANK. */
bool patch_find_saved_file(const char *path, BankPatch *found);

/* Where a patch is saved: in USER_BANK, over the one of that name or else as a new last program. */
bool patch_find_place(const char *name, SavePlace *place, Fault *fault);

/* A patch that names no category is given one, if that can be guessed. */
bool patch_read(const BankPatch *found, Settings *patch, const Reporter *reporter);
