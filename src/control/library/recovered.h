/* The files of the bank `recovered`: the latest edited patches and setups that were displaced. They lie
 * outside the folder of banks, where they would take a number. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "base/file.h"
#include "control/library/bank_files.h"
#include "control/library/sound_kind.h"

#define RECOVERED_BANK "recovered"

/* Of each kind. */
enum { MOST_RECOVERED = 20 };

/* The newest is last, and no program is used twice. The caller frees the files. */
BankFiles recovered_list(SoundKind kind, char folder[PATH_MAX]);

/* Turns any title into a name that a file can have. */
void recovered_make_name(const char *title, char name[NAME_MAX + 1]);

/* Adds a file, or makes one with the same text the newest, and drops the oldest. It waits for the disk. */
bool recovered_add(SoundKind kind, const char *name, const FileContents *text, Fault *fault);
