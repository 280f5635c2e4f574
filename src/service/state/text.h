/* A state file's text: a setup between an opening and a closing comment, with notes in comments of their own,
 * so that it is a setup file too. Control thread. */
#pragma once

#include "base/fault.h"
#include "base/file.h"
#include "control/library/banks.h"
#include "control/settings/settings.h"

typedef struct {
    char *name, *value;
} StateNote;

/* Named texts that are no parameters. All zeros is empty. */
typedef struct {
    StateNote *entries;
    size_t count, capacity;
} StateNotes;

/* NULL if there is none. */
const char *state_notes_find(const StateNotes *notes, const char *name);

/* Copies both. False when memory runs out. */
bool state_notes_put(StateNotes *notes, const char *name, const char *value);
void state_notes_drop(StateNotes *notes, const char *name);
void state_notes_clear(StateNotes *notes);

/* False when memory runs out. */
bool state_text_write(const Setup *setup, const StateNotes *notes, FileContents *text);

typedef enum {
    STATE_MISSING,
    STATE_INTACT,
    STATE_EDITED, /* whole and valid, but not as Padloom wrote it */
    STATE_DAMAGED,
    STATE_LATER_FORMAT,
} StateVerdict;

typedef struct {
    StateVerdict verdict;
    FileContents text; /* this and the notes are empty unless the file is usable */
    StateNotes notes;
    Fault cause; /* of its being unusable, with the file's name */
} StateReading;

/* Reports nothing. The banks serve an edited file that names a patch. */
StateReading state_text_read(const char *path, const BankFolders *banks);
void state_reading_clear(StateReading *reading);

/* Whether a file opens as a state does, and so may hold the token. Any thread but the audio thread. */
bool state_file_is_likely(const char *path);

static inline bool state_is_usable(const StateReading *reading)
{
    return reading->verdict == STATE_INTACT || reading->verdict == STATE_EDITED;
}
