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
    int program;    /* from 1 */
    bool is_pinned; /* NNN=name.ini */
} BankFile;

typedef struct {
    BankFile *files; /* by program; the caller frees them */
    size_t count, capacity;
    bool counts_from_zero, has_unnumbered;
} BankFiles;

/* A folder that has a 000-name.ini counts from there. Files with no number follow the numbered ones, and so
 * does an instrument whose number is taken. NNN=name.ini is program NNN, and is not among the files that
 * those follow, so adding one moves nothing. A folder that cannot be read is empty. */
BankFiles bank_files_list(const char *folder, bool takes_ini);

/* Whether that list would hold anything. */
bool bank_files_exist(const char *folder, bool takes_ini);

BankFileKind bank_file_kind(const char *file_name);

/* Names a patch's file. A program under 0 is left out. False if it is too long. */
bool bank_make_file_name(int program, const char *name, char file_name[NAME_MAX + 1]);

/* The same for a new last program in a folder, so that every other keeps its number. */
bool bank_make_next_file_name(const char *folder, const char *name, char file_name[NAME_MAX + 1]);

/* The name in a file's name: "012-warm-pad.ini" gives "warm-pad". Returns its number, or -1. */
int bank_split_file_name(const char *file_name, char name[NAME_MAX + 1]);
