/* Favourites and recent sounds, in the user's library.ini. Any thread but the audio thread. */
#pragma once

#include "control/library/setups.h"
#include "control/library/sound_kind.h"

enum { MOST_RECENTS = 20 };

/* A patch is known by its bank's name and its file's, and a setup by its name. */
typedef struct {
    SoundKind kind;
    char text[2 * NAME_MAX + 2];
} SoundKey;

SoundKey sound_key_of_file(const char *bank_name, const char *path);
SoundKey sound_key_of_setup(const char *name);

/* All zeros is empty. The owner frees the keys. */
typedef struct {
    SoundKey *keys;
    size_t count, capacity;
} KeyList;

/* Its place from 1, or 0. */
int key_list_find(const KeyList *list, const SoundKey *key);

/* Puts it first, or with `is_in` false takes it out. False when memory runs out. */
bool key_list_set(KeyList *list, const SoundKey *key, bool is_in);

void key_list_rename(KeyList *list, const SoundKey *from, const SoundKey *to);

/* Puts the later ones first, and keeps MOST_RECENTS. False when memory runs out. */
bool recents_add(KeyList *recents, const KeyList *later);

typedef struct {
    KeyList favourites, recents; /* the newest first */
} Marks;

/* With no file there are no marks. */
bool marks_read(Marks *marks, Fault *fault);
bool marks_read_file(const char *path, Marks *marks, Fault *fault);
void marks_clear(Marks *marks);

/* Returns false when memory runs out. */
typedef bool MarksEditor(void *user, Marks *marks);

/* Reads, edits and saves them while other Padlooms wait. A file that would stay the same, or that cannot be
 * read, is left alone. */
bool marks_edit(MarksEditor *edit, void *user, Fault *fault);
