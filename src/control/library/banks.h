/* Banks: folders of NNN-name.ini files, or of .xiz and .xiy instruments. They are read afresh for each
 * request, so a new file is found at once. Control thread. */
#pragma once

#include "control/library/bank_files.h"

/* The folders that the user has named. All zeros is none. */
typedef struct {
    char **paths;
    size_t count, capacity;
} BankFolders;

bool bank_folders_add(BankFolders *folders, const char *path);

/* False when memory runs out; `to` is then empty. */
bool bank_folders_copy(const BankFolders *from, BankFolders *to);
void bank_folders_clear(BankFolders *folders);

typedef struct {
    int bank;
    char bank_name[NAME_MAX + 1];
    int program; /* from 1 */
    char name[NAME_MAX + 1];
    char path[PATH_MAX];      /* of the file; for a factory patch, only its file name */
    const char *factory_text; /* NULL for a file */
    bool is_installed;        /* with ZynAddSubFX or Yoshimi; the bank's name is then PROGRAM-FOLDER */
    bool is_saved;            /* an INI file in USER_BANK */
    bool is_recovered;
    bool must_set_something;
} BankPatch;

/* Returns false to stop. */
typedef bool BankVisitor(void *user, const BankPatch *patch);

/* The gap before the installed banks keeps their numbers steady as the user's own come and go. */
enum { EVERY_BANK = -1, FIRST_INSTALLED_BANK = 32 };

/* Where saves go. It has its number even while it is empty, so that saving renumbers nothing. */
#define USER_BANK "user"
#define USER_BANK_FOLDER "banks/" USER_BANK

/* Banks count from 0: the named folders, the factory's, USER_BANK, the user's others in order of name, then
 * the installed ones. The recovered patches come last, with a number of their own. A named folder that holds
 * only folders stands for those. */
void banks_visit(const BankFolders *folders, int bank, BankVisitor *visit, void *user);

/* Visits only USER_BANK, and does not give its number. */
void banks_visit_saved(BankVisitor *visit, void *user);

/* Visits the .xiz and .xiy files in a folder, and then those in each folder directly inside it. */
void banks_visit_instruments(const char *folder, BankVisitor *visit, void *user);
