/* What catalog.h lists, which owns the texts. Any thread. */
#pragma once

#include <stddef.h>

#include "control/library/sound_kind.h"

typedef struct {
    SoundKind kind;
    const char *name; /* which loads this very sound */
    const char *title, *bank, *category, *comment;
    const char *name_key; /* name_key() of its name in the bank */
    int bank_number, program;
    int recency; /* 1 for the latest, and 0 for none */
    bool is_favourite;
    bool is_own; /* it can be renamed and deleted */
    bool is_installed;
    bool is_copy;
} CatalogEntry;

typedef struct {
    CatalogEntry *entries; /* the patches bank by bank, and then the setups */
    size_t count, capacity;
} Catalog;
