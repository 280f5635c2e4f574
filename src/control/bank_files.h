/* The patch files in one folder, and their programs. Control thread. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* Of files with one number and name, only those of the earliest kind count. */
typedef enum { BANK_INI, BANK_XIY, BANK_XIZ, BANK_NO_PATCH } BankFileKind;

typedef struct {
    char file_name[NAME_MAX + 1];
    char name[NAME_MAX + 1];
    BankFileKind kind;
    int program; /* from 1 */
} BankFile;

typedef struct {
    BankFile *files; /* by program; the caller frees them */
    size_t count, capacity;
} BankFiles;

/* A folder that has a 000-name.ini counts from there. Files with no number follow the numbered ones, and so
 * does an instrument whose number is taken. A folder that cannot be read is empty. */
BankFiles bank_files_list(const char *folder, bool takes_ini);

/* Whether that list would hold anything. */
bool bank_files_exist(const char *folder, bool takes_ini);

BankFileKind bank_file_kind(const char *file_name);

/* The name in a file's name: "012-warm-pad.ini" gives "warm-pad". Returns its number, or -1. */
int bank_split_file_name(const char *file_name, char name[NAME_MAX + 1]);
