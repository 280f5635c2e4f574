#include "control/bank_files.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/spelling.h"

enum { MAX_NUMBER_DIGITS = 4, NO_NUMBER = -1 };

BankFileKind bank_file_kind(const char *file_name)
{
    static const char *const extensions[] = {[BANK_INI] = ".ini", [BANK_XIY] = ".xiy", [BANK_XIZ] = ".xiz"};
    for (size_t kind = 0; kind < COUNT_OF(extensions); kind++)
        if (file_has_extension(file_name, extensions[kind]))
            return (BankFileKind)kind;
    return BANK_NO_PATCH;
}

int bank_split_file_name(const char *file_name, char name[NAME_MAX + 1])
{
    size_t digits = strspn(file_name, "0123456789");
    bool is_numbered =
        digits > 0 && digits <= MAX_NUMBER_DIGITS && file_name[digits] && strchr("-_", file_name[digits]);
    const char *start = file_name + (is_numbered ? digits + 1 : 0);
    const char *extension = bank_file_kind(start) == BANK_NO_PATCH ? NULL : strrchr(start, '.');
    snprintf(name, NAME_MAX + 1, "%.*s", extension ? (int)(extension - start) : NAME_MAX, start);
    return is_numbered ? (int)strtol(file_name, NULL, 10) : NO_NUMBER;
}

static const char *next_patch(DIR *folder, bool takes_ini)
{
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        BankFileKind kind = bank_file_kind(entry->d_name);
        if (entry->d_name[0] != '.' && kind != BANK_NO_PATCH && (takes_ini || kind != BANK_INI))
            return entry->d_name;
    }
    return NULL;
}

bool bank_files_exist(const char *folder, bool takes_ini)
{
    DIR *entries = opendir(folder);
    bool exist = next_patch(entries, takes_ini) != NULL;
    if (entries)
        closedir(entries);
    return exist;
}

static int by_number(const BankFile *a, const BankFile *b)
{
    return ((unsigned)a->program > (unsigned)b->program) - ((unsigned)a->program < (unsigned)b->program);
}

static int by_number_name_and_kind(const void *first, const void *second)
{
    const BankFile *a = first;
    const BankFile *b = second;
    int order = by_number(a, b);
    order = order ? order : strcmp(a->name, b->name);
    return order ? order : (int)a->kind - (int)b->kind;
}

/* Padloom's own patches come first, so that instruments put beside them take none of their programs. */
static int by_place(const void *first, const void *second)
{
    const BankFile *a = first;
    const BankFile *b = second;
    int order = by_number(a, b);
    order = order ? order : (a->kind != BANK_INI) - (b->kind != BANK_INI);
    return order ? order : strcmp(a->file_name, b->file_name);
}

static void sort(BankFiles *list, int (*compare)(const void *, const void *))
{
    if (list->count > 0)
        qsort(list->files, list->count, sizeof *list->files, compare);
}

/* Drops each instrument that follows a preferred form of itself. */
static void drop_twins(BankFiles *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const BankFile *file = &list->files[i];
        const BankFile *last = kept > 0 ? &list->files[kept - 1] : NULL;
        if (!last || last->kind >= file->kind || last->program != file->program ||
            !spelling_is_same(last->name, file->name))
            memmove(&list->files[kept++], file, sizeof *file);
    }
    list->count = kept;
}

static void unnumber_collisions(BankFiles *list)
{
    int taken = 0;
    for (size_t i = 0; i < list->count; i++) {
        BankFile *file = &list->files[i];
        if (file->kind != BANK_INI && file->program <= taken)
            file->program = NO_NUMBER;
        else
            taken = file->program;
    }
}

BankFiles bank_files_list(const char *folder, bool takes_ini)
{
    BankFiles list = {0};
    DIR *entries = opendir(folder);
    const char *file_name = NULL;
    while ((file_name = next_patch(entries, takes_ini)) &&
           memory_reserve(&list.files, &list.capacity, list.count + 1, sizeof *list.files)) {
        BankFile *file = &list.files[list.count++];
        snprintf(file->file_name, sizeof file->file_name, "%s", file_name);
        file->kind = bank_file_kind(file_name);
        file->program = bank_split_file_name(file_name, file->name);
    }
    if (entries)
        closedir(entries);

    /* The first order brings a .xiy next to its .xiz, and the second an import next to its original. */
    sort(&list, by_number_name_and_kind);
    drop_twins(&list);
    sort(&list, by_place);
    drop_twins(&list);
    unnumber_collisions(&list);
    sort(&list, by_place);
    bool has_zero = list.count > 0 && list.files[0].program == 0;
    for (size_t i = 0, last = 0; i < list.count; i++) {
        BankFile *file = &list.files[i];
        file->program = file->program == NO_NUMBER ? (int)last + 1 : file->program + has_zero;
        last = (size_t)file->program;
    }
    return list;
}
