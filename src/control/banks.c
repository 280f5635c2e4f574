#include "control/banks.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/spelling.h"
#include "control/factory.h"
#include "control/folders.h"

enum { MAX_NUMBER_DIGITS = 4 };

typedef struct {
    int wanted_bank;
    BankVisitor *visit;
    void *user;
    BankPatch patch;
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

void bank_folders_clear(BankFolders *folders)
{
    for (size_t i = 0; i < folders->count; i++)
        free(folders->paths[i]);
    free(folders->paths);
    *folders = (BankFolders){0};
}

static const char *patch_extension(const char *file_name)
{
    const char *dot = strrchr(file_name, '.');
    return dot && spelling_is_same(dot, ".ini") ? dot : NULL;
}

int bank_split_file_name(const char *file_name, char name[NAME_MAX + 1])
{
    size_t digits = strspn(file_name, "0123456789");
    bool is_numbered =
        digits > 0 && digits <= MAX_NUMBER_DIGITS && file_name[digits] && strchr("-_", file_name[digits]);
    const char *start = file_name + (is_numbered ? digits + 1 : 0);
    const char *extension = patch_extension(start);
    snprintf(name, NAME_MAX + 1, "%.*s", extension ? (int)(extension - start) : NAME_MAX, start);
    return is_numbered ? (int)strtol(file_name, NULL, 10) : -1;
}

static int is_patch(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && patch_extension(entry->d_name);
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

/* Returns whether the folder holds patches, and so is a bank. One that has a 000 counts from there. */
static bool visit_folder(Walk *walk, const char *path)
{
    struct dirent **entries = NULL;
    int count = walk->has_stopped ? -1 : scandir(path, &entries, is_patch, by_number_then_name);
    BankPatch *patch = &walk->patch;
    snprintf(patch->bank_name, sizeof patch->bank_name, "%s", strrchr(path, '/') + 1);
    patch->program = 0;
    for (int i = 0, offset = 0; i < count; i++) {
        int number = bank_split_file_name(entries[i]->d_name, patch->name);
        offset |= number == 0;
        patch->program = number >= 0 ? number + offset : patch->program + 1;
        snprintf(patch->path, sizeof patch->path, "%s/%s", path, entries[i]->d_name);
        if (wants_this_bank(walk))
            walk->has_stopped = !walk->visit(walk->user, patch);
        free(entries[i]);
    }
    free(entries);
    patch->bank += count > 0;
    return count > 0;
}

static void visit_folders_in(Walk *walk, const char *root)
{
    struct dirent **entries = NULL;
    int count = walk->has_stopped ? -1 : scandir(root, &entries, is_visible, by_number_then_name);
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", root, entries[i]->d_name);
        visit_folder(walk, path);
        free(entries[i]);
    }
    free(entries);
}

static void visit_factory(Walk *walk)
{
    BankPatch patch = {.bank = walk->patch.bank, .bank_name = "factory"};
    for (int i = 0; i < factory_patch_count && wants_this_bank(walk); i++) {
        patch.program = bank_split_file_name(factory_patches[i].file_name, patch.name);
        snprintf(patch.path, sizeof patch.path, "%s", factory_patches[i].file_name);
        patch.factory_text = factory_patches[i].text;
        walk->has_stopped = !walk->visit(walk->user, &patch);
    }
    walk->patch.bank++;
}

void banks_visit(const BankFolders *folders, int bank, BankVisitor *visit, void *user)
{
    Walk walk = {.wanted_bank = bank, .visit = visit, .user = user};
    for (size_t i = 0; i < folders->count; i++)
        if (!visit_folder(&walk, folders->paths[i]))
            visit_folders_in(&walk, folders->paths[i]);
    visit_factory(&walk);
    char *root = user_folder("banks");
    if (root)
        visit_folders_in(&walk, root);
    free(root);
}
