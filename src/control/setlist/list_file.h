/* A set list's file: finding, reading and writing it. Control thread. Failures are reported. */
#pragma once

#include <stdio.h>

#include "control/library/saved_names.h"
#include "control/setlist/song.h"
#include "formats/ini.h"

enum { MAX_SONG_LINES = 1024 };

/* All zeros is none. */
typedef struct {
    char *path, *name;
    Song *songs; /* room for MAX_SONGS */
    int count;
} Setlist;

/* A list with no songs. False when memory runs out. */
bool setlist_init(Setlist *list, const char *path, const char *name);
void setlist_clear(Setlist *list);

/* Whether a file has the sections of a set list. */
bool setlist_is_likely(const IniFile *ini);

/* Only sorts the lines into songs. */
bool setlist_from_ini(const char *path, const IniFile *ini, Setlist *list, const Reporter *reporter);

/* Checks the songs and reads their sounds too. */
bool setlist_read(const char *path, const BankFolders *banks, Setlist *list, const Reporter *reporter);
void setlist_write(FILE *out, const Setlist *list);

/* The names of the user's lists, in order. */
typedef void SetlistVisitor(void *user, const char *name);
void setlists_visit(SetlistVisitor *visit, void *user);

/* Where the user's list of this name is, or would go. `replaced` says which. */
bool setlist_find_place(const char *name, SavePlace *place, Fault *fault);

/* Whether it lies directly in the user's folder of lists. */
bool setlist_is_users(const Setlist *list);
