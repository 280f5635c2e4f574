/* Banks: folders of NNN-name.ini files. They are read afresh for each request, so a new file is found at
 * once. Control thread. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* The folders that the user has named. All zeros is none. */
typedef struct {
    char **paths;
    size_t count, capacity;
} BankFolders;

bool bank_folders_add(BankFolders *folders, const char *path);
void bank_folders_clear(BankFolders *folders);

typedef struct {
    int bank;
    char bank_name[NAME_MAX + 1];
    int program; /* from 1 */
    char name[NAME_MAX + 1];
    char path[PATH_MAX];      /* of the file; for a factory patch, only its file name */
    const char *factory_text; /* NULL for a file */
} BankPatch;

/* Returns false to stop. */
typedef bool BankVisitor(void *user, const BankPatch *patch);

enum { EVERY_BANK = -1 };

/* Banks count from 0: the named folders, then the factory's, then the user's in order of name. A named
 * folder that holds only folders stands for those. Files with no number follow the numbered ones. */
void banks_visit(const BankFolders *folders, int bank, BankVisitor *visit, void *user);

/* The name in a file's name: "012-warm-pad.ini" gives "warm-pad". Returns its number, or -1. */
int bank_split_file_name(const char *file_name, char name[NAME_MAX + 1]);
