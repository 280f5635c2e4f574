#include "control/patches.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/spelling.h"
#include "control/folders.h"
#include "control/patch_file.h"
#include "control/settings_file.h"
#include "formats/xiz.h"

/* Which of the patches with one name is meant: the latest here, and of equals the first found. */
typedef enum {
    NO_MATCH,
    MATCH_INSTALLED,
    MATCH_INSTALLED_PROGRAM, /* Those banks repeat names, and the number tells them apart. */
    MATCH_FACTORY,
    MATCH_OWN_INSTRUMENT,
    MATCH_OWN_PATCH,  /* which may be that instrument, edited and saved */
    MATCH_WITH_DIGITS /* "12-string" is that name, before it is program 12's "string". */
} Match;

typedef struct {
    char bank[NAME_MAX + 1]; /* empty for any */
    char name[NAME_MAX + 1];
    const char *as_typed; /* with any number */
    int program;
    bool skips_installed;
    BankPatch *found;
    Match match;
    bool is_found;
    int least_distance;
    char nearest[NAME_MAX + 1];
    int last_user_program;
} Search;

static bool is_in_bank(const BankPatch *patch, const char *bank)
{
    return spelling_is_same(bank, patch->bank_name) ||
           (patch->is_installed && spelling_is_same(bank, strchr(patch->bank_name, '-') + 1));
}

static Match match_of(const Search *search, const BankPatch *patch)
{
    if (!*search->as_typed) /* Some installed patches have only a number. */
        return NO_MATCH;
    if (search->program >= 0 && spelling_is_same(search->as_typed, patch->name))
        return MATCH_WITH_DIGITS;
    bool is_default = patch->factory_text && patch->program == 1 && spelling_is_same(search->name, "default");
    if (!is_default && !spelling_is_same(search->name, patch->name))
        return NO_MATCH;
    if (patch->is_installed)
        return patch->program == search->program ? MATCH_INSTALLED_PROGRAM : MATCH_INSTALLED;
    if (patch->factory_text)
        return MATCH_FACTORY;
    return bank_file_kind(patch->path) == BANK_INI ? MATCH_OWN_PATCH : MATCH_OWN_INSTRUMENT;
}

static bool match_name(void *user, const BankPatch *patch)
{
    Search *search = user;
    bool has_digits = search->program >= 0;
    if (patch->is_installed && (search->skips_installed || (search->is_found && !has_digits)))
        return false;
    if (!patch->factory_text && strcmp(patch->bank_name, USER_BANK) == 0)
        search->last_user_program = patch->program;
    if (*search->bank && !is_in_bank(patch, search->bank))
        return true;
    Match match = match_of(search, patch);
    if (match > search->match) {
        *search->found = *patch;
        search->match = match;
        search->is_found = true;
    }
    int distance = search->is_found ? INT_MAX : spelling_distance(search->name, patch->name);
    if (distance < search->least_distance) {
        search->least_distance = distance;
        memcpy(search->nearest, patch->name, sizeof search->nearest);
    }
    return has_digits || match != MATCH_OWN_PATCH;
}

static Search search_for(const BankFolders *banks, const char *name, bool skips_installed, BankPatch *found)
{
    const char *slash = strchr(name, '/');
    Search search = {.as_typed = slash ? slash + 1 : name,
                     .skips_installed = skips_installed,
                     .found = found,
                     .least_distance = INT_MAX};
    if (slash)
        snprintf(search.bank, sizeof search.bank, "%.*s", slash > name ? (int)(slash - name) : 1, name);
    search.program = bank_split_file_name(search.as_typed, search.name);
    banks_visit(banks, EVERY_BANK, match_name, &search);
    return search;
}

bool patch_find_by_name(const BankFolders *banks, const char *name, BankPatch *found,
                        const Reporter *reporter)
{
    Search search = search_for(banks, name, false, found);
    if (!search.is_found && *search.nearest)
        report(reporter, name, 0, "no such patch; the nearest patch is '%s'", search.nearest);
    else if (!search.is_found)
        report(reporter, name, 0, "no such bank; patches are named, as NAME or BANK/NAME");
    return search.is_found;
}

static bool is_a_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool patch_find(const BankFolders *banks, const char *file_or_name, const char *beside, BankPatch *found,
                const Reporter *reporter)
{
    const char *slash = beside && *file_or_name != '/' ? strrchr(beside, '/') : NULL;
    BankPatch file = {0};
    snprintf(file.path, sizeof file.path, "%.*s%s", slash ? (int)(slash + 1 - beside) : 0,
             slash ? beside : "", file_or_name);
    if (!is_a_file(file.path) && !strpbrk(file_or_name, "/."))
        return patch_find_by_name(banks, file_or_name, found, reporter);
    /* What looks like a path but is no file may still be a name. If not, reading it will say what is wrong.
     */
    if (is_a_file(file.path) || strcasestr(file_or_name, ".ini") || xiz_has_extension(file_or_name) ||
        !search_for(banks, file_or_name, false, found).is_found)
        *found = file;
    return true;
}

static bool match_program(void *user, const BankPatch *patch)
{
    Search *search = user;
    search->is_found = patch->program == search->program;
    *search->found = *patch;
    return !search->is_found;
}

bool patch_find_program(const BankFolders *banks, int bank, int program, BankPatch *found)
{
    Search search = {.program = program, .found = found};
    banks_visit(banks, bank, match_program, &search);
    return search.is_found;
}

bool patch_find_place(const BankFolders *banks, const char *name, char path[PATH_MAX],
                      const Reporter *reporter)
{
    BankPatch found;
    Search search = search_for(banks, name, true, &found);
    if (search.is_found && !found.factory_text && bank_file_kind(found.path) == BANK_INI) {
        memcpy(path, found.path, PATH_MAX);
        return true;
    }
    char *folder = user_folder_for_saving("banks/" USER_BANK, name, reporter);
    bool ok = folder != NULL;
    int number = search.program;
    if (ok)
        snprintf(path, PATH_MAX, "%s/%03d-%s.ini", folder, number > 0 ? number : search.last_user_program + 1,
                 search.name);
    free(folder);
    return ok;
}

static bool patch_from_text(const char *name, const char *text, size_t size, Settings *patch,
                            const Reporter *reporter)
{
    IniFile ini;
    if (!ini_parse(name, text, size, &ini, reporter))
        return false;
    bool ok = patch_from_ini(name, &ini, patch, reporter);
    ini_free(&ini);
    return ok;
}

bool patch_read(const BankPatch *found, Settings *patch, const Reporter *reporter)
{
    if (found->factory_text)
        return patch_from_text(found->path, found->factory_text, strlen(found->factory_text), patch,
                               reporter);
    FileContents file;
    bool is_xiz = false;
    bool ok =
        patch_file_read(found->path, &file, &is_xiz, reporter) &&
        (is_xiz ? patch_from_xiz : patch_from_text)(found->path, file.bytes, file.size, patch, reporter);
    free(file.bytes);
    return ok;
}
