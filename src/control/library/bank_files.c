#include "control/library/bank_files.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/spelling.h"
#include "control/library/saved_names.h"

enum { MAX_NUMBER_DIGITS = 4, MAX_NUMBER = 9999, MIN_PIN_DIGITS = 3, MAX_PIN_DIGITS = 9, NO_NUMBER = -1 };

BankFileKind bank_file_kind(const char *file_name)
{
    static const char *const extensions[] = {[BANK_INI] = ".ini", [BANK_XIY] = ".xiy", [BANK_XIZ] = ".xiz"};
    for (size_t kind = 0; kind < COUNT_OF(extensions); kind++)
        if (file_has_extension(file_name, extensions[kind]))
            return (BankFileKind)kind;
    return BANK_NO_PATCH;
}

static size_t count_digits(const char *text)
{
    return strspn(text, "0123456789");
}

static bool is_pinned(const char *file_name)
{
    size_t digits = count_digits(file_name);
    return digits >= MIN_PIN_DIGITS && digits <= MAX_PIN_DIGITS && file_name[digits] == '=' &&
           strspn(file_name, "0") < digits && bank_file_kind(file_name) == BANK_INI;
}

int bank_split_file_name(const char *file_name, char name[NAME_MAX + 1])
{
    size_t digits = count_digits(file_name);
    bool is_numbered = is_pinned(file_name) || (digits > 0 && digits <= MAX_NUMBER_DIGITS &&
                                                file_name[digits] && strchr("-_", file_name[digits]));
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
        if (file->is_pinned)
            continue;
        if (file->kind != BANK_INI && file->program <= taken)
            file->program = NO_NUMBER;
        else
            taken = file->program;
    }
}

static bool is_pinned_at(const BankFiles *list, size_t numbered_count, int program)
{
    for (size_t i = 0; i < numbered_count; i++)
        if (list->files[i].is_pinned && list->files[i].program == program)
            return true;
    return false;
}

/* The files must be in their places, which puts those with no number last. */
static void give_programs(BankFiles *list)
{
    list->counts_from_zero = list->count > 0 && list->files[0].program == 0;
    size_t numbered_count = 0;
    int last = 0;
    for (; numbered_count < list->count && list->files[numbered_count].program != NO_NUMBER; numbered_count++)
        if (!list->files[numbered_count].is_pinned)
            last = list->files[numbered_count].program += list->counts_from_zero;
    list->has_unnumbered = numbered_count < list->count;
    for (size_t i = numbered_count; i < list->count; i++) {
        do
            last++;
        while (is_pinned_at(list, numbered_count, last));
        list->files[i].program = last;
    }
    sort(list, by_place);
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
        file->is_pinned = is_pinned(file_name);
        name_unescape(file->name);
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
    give_programs(&list);
    return list;
}

static bool make_file_name(int number, bool pins, const char *name, char file_name[NAME_MAX + 1])
{
    char escaped[NAME_MAX + 1];
    int length = number < 0 ? 0 : snprintf(file_name, NAME_MAX + 1, "%03d%c", number, pins ? '=' : '-');
    return name_escape(name, escaped) &&
           length + snprintf(file_name + length, (size_t)(NAME_MAX + 1 - length), "%s.ini", escaped) <=
               NAME_MAX;
}

bool bank_make_file_name(int program, const char *name, char file_name[NAME_MAX + 1])
{
    char rest[NAME_MAX + 1];
    if (!make_file_name(program, program > MAX_NUMBER, name, file_name))
        return false;
    if (program < 0 && bank_split_file_name(file_name, rest) != NO_NUMBER)
        file_name[count_digits(file_name)] = ' '; /* The digits belong to the name. */
    return true;
}

bool bank_make_next_file_name(const char *folder, const char *name, char file_name[NAME_MAX + 1])
{
    BankFiles list = bank_files_list(folder, true);
    int program = list.count > 0 ? list.files[list.count - 1].program + 1 : 1;
    free(list.files);
    bool pins = list.has_unnumbered || program > MAX_NUMBER;
    return make_file_name(pins ? program : program - list.counts_from_zero, pins, name, file_name);
}
