#include "control/library/setups.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/file_path.h"
#include "base/folders.h"
#include "base/name.h"
#include "base/spelling.h"
#include "control/library/factory.h"
#include "control/library/patches.h"
#include "control/library/recovered.h"
#include "control/settings/patch_file.h"
#include "control/settings/read.h"
#include "control/settings/session_file.h"

static const char extension[] = ".ini", session_extension[] = ".xmz";

static int is_setup_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && (file_has_extension(entry->d_name, extension) ||
                                       file_has_extension(entry->d_name, session_extension));
}

static SetupPlace place_of(const char *folder, const char *file_name, const char *factory_text)
{
    SetupPlace place = {.factory_text = factory_text,
                        .is_session = file_has_extension(file_name, session_extension)};
    snprintf(place.name, sizeof place.name, "%.*s", (int)(file_extension(file_name) - file_name), file_name);
    snprintf(place.path, sizeof place.path, "%s%s%s", folder, *folder ? "/" : "", file_name);
    name_unescape(place.name);
    return place;
}

static void visit_recovered(SetupVisitor *visit, void *user)
{
    char folder[PATH_MAX];
    BankFiles list = recovered_list(SOUND_SETUP, folder);
    bool goes_on = true;
    for (size_t i = list.count; i-- > 0 && goes_on;) {
        const BankFile *file = &list.files[i];
        char number[16] = "";
        for (size_t newer = i + 1; newer < list.count; newer++)
            if (name_is_same(list.files[newer].name, file->name))
                snprintf(number, sizeof number, "%d-", file->program);
        SetupPlace place = {.is_recovered = true};
        snprintf(place.name, sizeof place.name, RECOVERED_BANK "/%s%.220s", number, file->name);
        goes_on = !file_path_join(folder, file->file_name, place.path) || visit(user, &place);
    }
    free(list.files);
}

/* A setup that the user has saved hides a session of its name, and both hide the factory's. */
static bool is_hidden(const SetupPlace *place, struct dirent *const *entries, int count)
{
    for (int i = 0; i < count && (place->factory_text || place->is_session); i++) {
        SetupPlace other = place_of("", entries[i]->d_name, NULL);
        if ((place->factory_text || !other.is_session) && name_is_same(other.name, place->name))
            return true;
    }
    return false;
}

void setups_visit(SetupVisitor *visit, void *user)
{
    char *folder = user_folder("setups");
    struct dirent **entries = NULL;
    int count = folder ? scandir(folder, &entries, is_setup_file, alphasort) : 0;
    bool goes_on = true;
    for (int i = 0; i < count && goes_on; i++) {
        SetupPlace place = place_of(folder, entries[i]->d_name, NULL);
        goes_on = is_hidden(&place, entries, count) || visit(user, &place);
    }
    for (const FactoryFile *file = factory_setups; goes_on && file->file_name; file++) {
        SetupPlace place = place_of("", file->file_name, file->text);
        goes_on = is_hidden(&place, entries, count) || visit(user, &place);
    }
    if (goes_on)
        visit_recovered(visit, user);
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
    free(folder);
}

typedef struct {
    const char *name;
    SetupPlace *nearest;
    NameMatch match;
    int least_distance;
} Search;

static bool match_name(void *user, const SetupPlace *place)
{
    Search *search = user;
    NameMatch match = name_match(search->name, place->name);
    int distance = spelling_distance(search->name, place->name);
    if (match > search->match || (search->match == NAMES_DIFFER && distance < search->least_distance)) {
        search->match = match;
        search->least_distance = distance;
        *search->nearest = *place;
    }
    return match != NAMES_IDENTICAL;
}

static NameMatch search_for(const char *name, SetupPlace *nearest)
{
    Search search = {name, nearest, NAMES_DIFFER, INT_MAX};
    setups_visit(match_name, &search);
    return search.match;
}

bool setup_find_by_name(const char *name, SetupPlace *found, const Reporter *reporter)
{
    bool is_found = search_for(name, found) != NAMES_DIFFER;
    if (!is_found)
        report(reporter, name, 0, "no such setup; the nearest is '%s'", found->name);
    return is_found;
}

bool setup_find(const char *file_or_name, SetupPlace *found, const Reporter *reporter)
{
    SetupPlace file = {0};
    const char *cause = file_path_resolve(file_or_name, NULL, file.path);
    if (cause || !file_path_is_file(file.path)) {
        if (!strpbrk(file_or_name, "/."))
            return setup_find_by_name(file_or_name, found, reporter);
        if (search_for(file_or_name, found) != NAMES_DIFFER)
            return true;
    }
    if (cause)
        report(reporter, file_or_name, 0, "%s", cause);
    *found = file;
    return !cause;
}

bool setup_find_place(const char *name, SavePlace *place, Fault *fault)
{
    SetupPlace old;
    if (search_for(name, &old) >= NAMES_FOLDED && setup_is_saved(&old)) {
        memcpy(place->path, old.path, sizeof place->path);
        memcpy(place->replaced, old.name, sizeof place->replaced);
        return true;
    }
    char escaped[NAME_MAX + 1], file_name[NAME_MAX + sizeof extension];
    *place->replaced = '\0';
    if (!name_escape(name, escaped))
        return refuse(fault, "the name is too long");
    snprintf(file_name, sizeof file_name, "%s%s", escaped, extension);
    return save_place_in(place, "setups", file_name, fault);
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

static bool setup_from_text(const BankFolders *banks, const SetupPlace *place, const char *text, size_t size,
                            Setup *setup, const Reporter *reporter)
{
    const char *file = place->path;
    IniFile ini;
    if (!ini_parse(file, text, size, &ini, reporter))
        return false;
    bool ok = (!place->must_set_something || ini_check_sets_something(file, &ini, reporter)) &&
              read_named_patches(banks, file, &ini, setup, reporter) &&
              setup_from_ini(file, &ini, setup, reporter);
    if (!ok)
        setup_clear(setup);
    ini_free(&ini);
    return ok;
}

bool setup_read(const BankFolders *banks, const SetupPlace *place, Setup *setup, const Reporter *reporter)
{
    *setup = (Setup){0};
    if (place->factory_text)
        return setup_from_text(banks, place, place->factory_text, strlen(place->factory_text), setup,
                               reporter);
    FileContents file;
    bool is_xml = false;
    bool ok = patch_file_read(place->path, &file, &is_xml, reporter) &&
              (is_xml ? setup_from_xmz(place->path, file.bytes, file.size, setup, reporter)
                      : setup_from_text(banks, place, file.bytes, file.size, setup, reporter));
    free(file.bytes);
    return ok;
}

bool setup_read_file(const BankFolders *banks, const char *file, Setup *setup, const Reporter *reporter)
{
    SetupPlace place = {0};
    snprintf(place.path, sizeof place.path, "%s", file);
    return setup_read(banks, &place, setup, reporter);
}
