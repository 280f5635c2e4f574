/* The set lists and setups that name a sound. Any thread but the audio thread. */
#pragma once

#include "control/library/own_sounds.h"

typedef struct {
    char *file, *value;
    bool is_own;  /* the file is in the user's folder of set lists or of setups */
    bool is_open; /* it is the open set list */
} Reference;

typedef struct {
    Reference *entries;
    size_t count, capacity;
} References;

/* Looks in the user's set lists and setups, and in the file `open_list` unless that is empty. False when
 * memory runs out. */
bool references_find(const BankFolders *banks, const OwnSound *sound, const char *open_list,
                     References *found);

/* Makes them name the sound as it is now called. It does all that it can, and tells of a failure. */
bool references_follow(const References *references, const OwnSound *renamed, Fault *fault);

void references_clear(References *references);
