/* A wavetable is too long for a packet, so a remote control is told its name, and may send that back: to copy
 * the table, or to undo its removal. The tables last named are kept for that. Control thread. */
#pragma once

#include "params/wavetable.h"

enum { MOST_NAMED_TABLES = 128, MOST_NAMED_BYTES = 16 << 20 };

/* Start it zeroed. */
typedef struct {
    Wavetable *tables[MOST_NAMED_TABLES]; /* the latest first */
    int count;
} NamedTables;

/* Accepts NULL. */
void named_tables_keep(NamedTables *named, Wavetable *table);

/* Borrowed, or NULL. */
Wavetable *named_tables_find(const NamedTables *named, const char *name);

void named_tables_clear(NamedTables *named);
