#include "control/library/banks.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file_path.h"
#include "base/folders.h"
#include "base/memory.h"
#include "control/library/factory.h"
#include "control/library/installed.h"
#include "control/library/recovered.h"

typedef struct {
    int wanted_bank;
    BankVisitor *visit;
    void *user;
    BankPatch patch;
    const char *program; /* whose installed banks are being visited, or NULL */
    bool takes_ini;
    bool is_in_user_bank;
    bool has_stopped;
} Walk;

bool bank_folders_add(BankFolders *folders, const char *path)
{
    char *whole = realpath(path, NULL);
    if (!whole || !memory_reserve(&folders->paths, &folders->capacity, folders->count + 1, sizeof whole)) {
        free(whole);
        return false;
    }
    folders->paths[folders->count++] = whole;
    return true;
}

bool bank_folders_copy(const BankFolders *from, BankFolders *to)
{
    *to = (BankFolders){0};
    bool ok = from->count == 0 || memory_reserve(&to->paths, &to->capacity, from->count, sizeof *to->paths);
    for (; ok && to->count < from->count; to->count++) {
        to->paths[to->count] = strdup(from->paths[to->count]);
        ok = to->paths[to->count] != NULL;
    }
    if (!ok)
        bank_folders_clear(to);
    return ok;
}

void bank_folders_clear(BankFolders *folders)
{
    for (size_t i = 0; i < folders->count; i++)
        free(folders->paths[i]);
    free(folders->paths);
    *folders = (BankFolders){0};
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int by_number_then_name(const struct dirent **a, const struct dirent **b)
{
    char name[NAME_MAX + 1];
    unsigned first = (unsigned)bank_split_file_name((*a)->d_name, name);
    unsigned second = (unsigned)bank_split_file_name((*b)->d_name, name);
    return first != second ? (first > second) - (first < second) : strcmp((*a)->d_name, (*b)->d_name);
}

static bool wants_this_bank(const Walk *walk)
{
    return !walk->has_stopped && (walk->wanted_bank == EVERY_BANK || walk->wanted_bank == walk->patch.bank);
}

static void end_bank(Walk *walk)
{
    walk->has_stopped |= walk->patch.bank++ == walk->wanted_bank;
}

/* Returns whether the folder holds patches, and so is a bank. */
static bool visit_folder(Walk *walk, const char *path)
{
    if (walk->has_stopped || !bank_files_exist(path, walk->takes_ini))
        return false;
    BankPatch *patch = &walk->patch;
    const char *slash = strrchr(path, '/');
    patch->is_installed = walk->program != NULL;
    int length = walk->program ? snprintf(patch->bank_name, NAME_MAX, "%s-", walk->program) : 0;
    snprintf(patch->bank_name + length, sizeof patch->bank_name - (size_t)length, "%.*s", NAME_MAX - length,
             slash ? slash + 1 : path);
    BankFiles list = wants_this_bank(walk) ? bank_files_list(path, walk->takes_ini) : (BankFiles){0};
    for (size_t i = 0; i < list.count && !walk->has_stopped; i++) {
        patch->program = list.files[i].program;
        patch->is_saved = walk->is_in_user_bank && list.files[i].kind == BANK_INI;
        memcpy(patch->name, list.files[i].name, sizeof patch->name);
        if (snprintf(patch->path, sizeof patch->path, "%s/%s", path, list.files[i].file_name) < PATH_MAX)
            walk->has_stopped = !walk->visit(walk->user, patch);
    }
    free(list.files);
    end_bank(walk);
    return true;
}

static void visit_folders_in(Walk *walk, const char *root, const char *but)
{
    struct dirent **entries = NULL;
    int count = walk->has_stopped ? -1 : scandir(root, &entries, is_visible, by_number_then_name);
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", root, entries[i]->d_name);
        if (strcmp(entries[i]->d_name, but) != 0)
            visit_folder(walk, path);
        free(entries[i]);
    }
    free(entries);
}

static void visit_factory(Walk *walk)
{
    BankPatch patch = {.bank = walk->patch.bank, .bank_name = "factory"};
    for (int i = 0; factory_patches[i].file_name && wants_this_bank(walk); i++) {
        patch.program = bank_split_file_name(factory_patches[i].file_name, patch.name);
        snprintf(patch.path, sizeof patch.path, "%s", factory_patches[i].file_name);
        patch.factory_text = factory_patches[i].text;
        walk->has_stopped = !walk->visit(walk->user, &patch);
    }
    end_bank(walk);
}

static void visit_user_bank(Walk *walk)
{
    char *folder = user_folder(USER_BANK_FOLDER);
    walk->is_in_user_bank = true;
    if (!folder || !visit_folder(walk, folder))
        end_bank(walk);
    walk->is_in_user_bank = false;
    free(folder);
}

static void visit_users_folders(Walk *walk)
{
    visit_user_bank(walk);
    char *root = user_folder("banks");
    if (root)
        visit_folders_in(walk, root, USER_BANK);
    free(root);
}

static bool visit_installed(void *user, const char *program, const char *root)
{
    Walk *walk = user;
    walk->program = program;
    visit_folders_in(walk, root, "");
    return !walk->has_stopped;
}

/* The newest comes first, and so wins among those of one name. */
static void visit_recovered(Walk *walk)
{
    char folder[PATH_MAX];
    walk->patch = (BankPatch){PADLOOM_RECOVERED_BANK, RECOVERED_BANK, .is_recovered = true};
    BankFiles list = wants_this_bank(walk) ? recovered_list(SOUND_PATCH, folder) : (BankFiles){0};
    for (size_t i = list.count; i-- > 0 && !walk->has_stopped;) {
        walk->patch.program = list.files[i].program;
        memcpy(walk->patch.name, list.files[i].name, sizeof walk->patch.name);
        if (file_path_join(folder, list.files[i].file_name, walk->patch.path))
            walk->has_stopped = !walk->visit(walk->user, &walk->patch);
    }
    free(list.files);
}

void banks_visit(const BankFolders *folders, int bank, BankVisitor *visit, void *user)
{
    Walk walk = {.wanted_bank = bank, .visit = visit, .user = user, .takes_ini = true};
    for (size_t i = 0; i < folders->count; i++)
        if (!visit_folder(&walk, folders->paths[i]))
            visit_folders_in(&walk, folders->paths[i], "");
    visit_factory(&walk);
    visit_users_folders(&walk);
    walk.takes_ini = false;
    if (walk.patch.bank < FIRST_INSTALLED_BANK)
        walk.patch.bank = FIRST_INSTALLED_BANK;
    if (!walk.has_stopped)
        installed_visit_roots(visit_installed, &walk);
    visit_recovered(&walk);
}

void banks_visit_saved(BankVisitor *visit, void *user)
{
    visit_user_bank(&(Walk){.wanted_bank = EVERY_BANK, .visit = visit, .user = user, .takes_ini = true});
}

void banks_visit_instruments(const char *folder, BankVisitor *visit, void *user)
{
    Walk walk = {.wanted_bank = EVERY_BANK, .visit = visit, .user = user};
    visit_folder(&walk, folder);
    visit_folders_in(&walk, folder, "");
}
