#include "control/patches.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/spelling.h"
#include "control/folders.h"
#include "control/settings_file.h"

static const char user_bank[] = "user";

typedef struct {
    char bank[NAME_MAX + 1]; /* empty for any */
    char name[NAME_MAX + 1];
    int program;
    BankPatch *found;
    bool is_found;
    int least_distance;
    char nearest[NAME_MAX + 1];
    int last_user_program;
} Search;

static bool match_name(void *user, const BankPatch *patch)
{
    Search *search = user;
    if (!patch->factory_text && strcmp(patch->bank_name, user_bank) == 0)
        search->last_user_program = patch->program;
    if (*search->bank && !spelling_is_same(search->bank, patch->bank_name))
        return true;
    bool is_default = patch->factory_text && patch->program == 1 && spelling_is_same(search->name, "default");
    if (is_default || spelling_is_same(search->name, patch->name)) {
        *search->found = *patch;
        search->is_found = true;
        return patch->factory_text != NULL;
    }
    int distance = spelling_distance(search->name, patch->name);
    if (distance < search->least_distance) {
        search->least_distance = distance;
        memcpy(search->nearest, patch->name, sizeof search->nearest);
    }
    return true;
}

static Search search_for(const BankFolders *banks, const char *name, BankPatch *found)
{
    Search search = {.found = found, .least_distance = INT_MAX};
    const char *slash = strchr(name, '/');
    if (slash)
        snprintf(search.bank, sizeof search.bank, "%.*s", slash > name ? (int)(slash - name) : 1, name);
    bank_split_file_name(slash ? slash + 1 : name, search.name);
    banks_visit(banks, EVERY_BANK, match_name, &search);
    return search;
}

bool patch_find_by_name(const BankFolders *banks, const char *name, BankPatch *found,
                        const Reporter *reporter)
{
    Search search = search_for(banks, name, found);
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
    if (is_a_file(file.path) || strcasestr(file_or_name, ".ini") ||
        !search_for(banks, file_or_name, found).is_found)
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
    Search search = search_for(banks, name, &found);
    if (search.is_found && !found.factory_text) {
        memcpy(path, found.path, PATH_MAX);
        return true;
    }
    char *folder = user_folder("banks/user");
    if (!folder)
        report(reporter, name, 0, "there is no folder to save in: neither XDG_DATA_HOME nor HOME is set");
    bool ok = folder && file_make_folder(folder, reporter);
    char unused[NAME_MAX + 1];
    int number = bank_split_file_name(name, unused);
    if (ok)
        snprintf(path, PATH_MAX, "%s/%03d-%s.ini", folder, number > 0 ? number : search.last_user_program + 1,
                 search.name);
    free(folder);
    return ok;
}

bool patch_read(const BankPatch *found, Settings *patch, const Reporter *reporter)
{
    IniFile ini;
    const char *text = found->factory_text;
    if (!(text ? ini_parse(found->path, text, strlen(text), &ini, reporter)
               : ini_load(found->path, &ini, reporter)))
        return false;
    bool ok = patch_from_ini(found->path, &ini, patch, reporter);
    ini_free(&ini);
    return ok;
}

static bool read_named_patches(const BankFolders *banks, const char *file, const IniFile *ini, Setup *setup,
                               const Reporter *reporter)
{
    for (size_t i = 0; i < ini->count; i++) {
        const IniEntry *entry = &ini->entries[i];
        int part = ini_entry_names_patch(entry);
        if (part < 0)
            continue;
        BankPatch found;
        Settings *patch = &setup->patches[part];
        bool is_repeat = patch->count > 0;
        if (is_repeat || !patch_find(banks, entry->value, file, &found, reporter) ||
            !patch_read(&found, patch, reporter) || !patch_mark_present(patch)) {
            report(reporter, file, entry->line,
                   is_repeat ? "part %d has a patch already" : "part %d's patch cannot be loaded", part + 1);
            return false;
        }
        for (size_t j = 0; j < patch->count; j++)
            patch->entries[j].line = 0;
    }
    return true;
}

bool setup_read(const BankFolders *banks, const char *file, Setup *setup, const Reporter *reporter)
{
    IniFile ini;
    *setup = (Setup){0};
    if (!ini_load(file, &ini, reporter))
        return false;
    bool ok =
        read_named_patches(banks, file, &ini, setup, reporter) && setup_from_ini(file, &ini, setup, reporter);
    if (!ok)
        setup_clear(setup);
    ini_free(&ini);
    return ok;
}
