/* Finding the patch that a name means, among all the banks. Control thread. */
#pragma once

#include "control/library/banks.h"

typedef struct {
    bool is_found;
    bool is_literal;            /* found without taking a number or an extension off the name */
    char nearest[NAME_MAX + 1]; /* if none is found; empty if no bank has the name before the slash */
} PatchSearch;

/* Takes `name` or `bank/name`. What was saved under the name wins; then the user's other patches, the
 * factory's and the installed ones. "default" is the first factory patch. Only if no patch has the name is it
 * read as a file's, so that "12-string.ini" finds "string", and prefers program 12. */
PatchSearch patch_search(const BankFolders *banks, const char *name, BankPatch *found);

/* Looks only at what was saved by name. */
bool patch_search_saved(const char *name, BankPatch *found);

/* Finds a patch exactly as it was listed. The program only tells apart those of one name. */
bool patch_search_listed(const BankFolders *banks, const char *bank_name, int program, const char *name,
                         BankPatch *found);
