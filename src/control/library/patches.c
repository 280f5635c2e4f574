#include "control/library/patches.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/file_path.h"
#include "control/library/category.h"
#include "control/library/patch_search.h"
#include "control/settings/patch_file.h"
#include "control/settings/read.h"

bool patch_find_by_name(const BankFolders *banks, const char *name, BankPatch *found,
                        const Reporter *reporter)
{
    PatchSearch search = patch_search(banks, name, found);
    if (search.is_found)
        return true;
    if (*search.nearest)
        report(reporter, name, 0, "no such patch; the nearest patch is '%s'", search.nearest);
    else if (strchr(name, '/'))
        report(reporter, name, 0, "no such bank or patch; patches are named, as NAME or BANK/NAME");
    else
        report(reporter, name, 0, "no such patch");
    return false;
}

bool patch_find(const BankFolders *banks, const char *file_or_name, const char *beside, BankPatch *found,
                const Reporter *reporter)
{
    BankPatch file = {0};
    const char *cause = file_path_resolve(file_or_name, beside, file.path);
    if (cause || !file_path_is_file(file.path)) {
        if (!strpbrk(file_or_name, "/."))
            return patch_find_by_name(banks, file_or_name, found, reporter);
        /* What looks like a path may still be a name. If not, reading it will say what is wrong. */
        PatchSearch search = patch_search(banks, file_or_name, found);
        if (search.is_literal || (search.is_found && bank_file_kind(file_or_name) == BANK_NO_PATCH))
            return true;
    }
    if (cause)
        report(reporter, file_or_name, 0, "%s", cause);
    *found = file;
    return !cause;
}

typedef struct {
    int program;
    const char *path; /* NULL to go by the program */
    BankPatch *found;
    bool is_found;
} Wanted;

static bool match_wanted(void *user, const BankPatch *patch)
{
    Wanted *wanted = user;
    wanted->is_found = wanted->path ? patch->is_saved && strcmp(patch->path, wanted->path) == 0
                                    : patch->program == wanted->program;
    *wanted->found = *patch;
    return !wanted->is_found;
}

bool patch_find_program(const BankFolders *banks, int bank, int program, BankPatch *found)
{
    Wanted wanted = {.program = program, .found = found};
    banks_visit(banks, bank, match_wanted, &wanted);
    return wanted.is_found;
}

bool patch_find_saved_file(const char *path, BankPatch *found)
{
    Wanted wanted = {.path = path, .found = found};
    banks_visit_saved(match_wanted, &wanted);
    return wanted.is_found;
}

bool patch_find_place(const char *name, SavePlace *place, Fault *fault)
{
    BankPatch old;
    if (patch_search_saved(name, &old)) {
        memcpy(place->path, old.path, sizeof place->path);
        memcpy(place->replaced, old.name, sizeof place->replaced);
        return true;
    }
    char file_name[NAME_MAX + 1];
    *place->replaced = '\0';
    return save_place_in(place, USER_BANK_FOLDER, "", fault) &&
           (bank_make_next_file_name(place->path, name, file_name) ||
            refuse(fault, "the name is too long")) &&
           save_place_in(place, USER_BANK_FOLDER, file_name, fault);
}

static bool patch_from_text(const BankPatch *found, const char *text, size_t size, Settings *patch,
                            const Reporter *reporter)
{
    const char *name = found->path;
    IniFile ini;
    if (!ini_parse(name, text, size, &ini, reporter))
        return false;
    bool ok = (!found->must_set_something || ini_check_sets_something(name, &ini, reporter)) &&
              patch_from_ini(name, &ini, patch, reporter);
    ini_free(&ini);
    return ok;
}

static bool read_file_or_text(const BankPatch *found, Settings *patch, const Reporter *reporter)
{
    if (found->factory_text)
        return patch_from_text(found, found->factory_text, strlen(found->factory_text), patch, reporter);
    FileContents file;
    bool is_xiz = false;
    bool ok = patch_file_read(found->path, &file, &is_xiz, reporter) &&
              (is_xiz ? patch_from_xiz(found->path, file.bytes, file.size, patch, reporter)
                      : patch_from_text(found, file.bytes, file.size, patch, reporter));
    free(file.bytes);
    return ok;
}

static const char *text_of(const Settings *patch, int item)
{
    return settings_text(patch, (ParamAddress){SCOPE_PATCH, .item = (uint16_t)item}, "");
}

/* A guess is made now, so that it lasts through a save under any name. */
static void fill_in_category(Settings *patch, const char *path)
{
    if (*text_of(patch, P_PATCH_CATEGORY))
        return;
    const char *guess = category_infer(path, text_of(patch, P_PATCH_NAME), text_of(patch, P_PATCH_COMMENT));
    Value category = {.text = strcmp(guess, OTHER_CATEGORY) != 0 && settings_reserve(patch) ? strdup(guess)
                                                                                            : NULL};
    if (category.text)
        settings_put(patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_CATEGORY}, category, 0);
}

bool patch_read(const BankPatch *found, Settings *patch, const Reporter *reporter)
{
    bool ok = read_file_or_text(found, patch, reporter);
    if (ok)
        fill_in_category(patch, found->path);
    return ok;
}
