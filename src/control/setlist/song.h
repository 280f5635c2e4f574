/* One song of a set list: its lines, and the sound that they make. Control thread. */
#pragma once

#include "base/report.h"
#include "control/library/banks.h"
#include "control/settings/settings.h"

typedef struct {
    char *key, *value;
    int line; /* 0 if it did not come from the file */
} SongLine;

/* All zeros is empty. */
typedef struct {
    SongLine *lines;
    size_t count, capacity;
    int line; /* of its heading */

    /* What song_read() makes of them. */
    bool is_patch;  /* for part 1, rather than a whole setup */
    bool has_sound; /* false if that is missing or damaged */
    char *path, *setup_name;
    const char *factory_text;
    Setup sound, overrides;
    int transpose;
} Song;

/* NULL if the song has no such line. */
const char *song_value(const Song *song, const char *key);

/* Copies both. An empty value takes the line away. False when memory runs out. */
bool song_set_line(Song *song, const char *key, const char *value, int line);

/* Its own name, or else that of its sound. */
const char *song_title(const Song *song);

/* Checks the lines and reads the sound. A sound that cannot be had is only warned of. Paths start from the
 * folder of `file`. */
bool song_read(Song *song, const char *file, const BankFolders *banks, const Reporter *reporter);

/* Reads the sound again, in case it has been saved over. If that fails, the song quietly keeps what it has.
 */
void song_refresh(Song *song, const BankFolders *banks);

/* Copies only the lines. On failure `to` is empty. */
bool song_copy_lines(const Song *from, Song *to);
void song_clear(Song *song);
