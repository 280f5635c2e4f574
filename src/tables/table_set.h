/* A layer's tables, one for each zone: the meeting point of the audio thread and the builders.
 * The functions here are the audio thread's, and are wait-free. store.h is the other side. */
#pragma once

#include "tables/recipe.h"
#include "tables/table.h"
#include "tables/zones.h"

enum { MODULATION_FLOATS = sizeof(TableModulation) / sizeof(float) };

typedef struct {
    Table *current;           /* the audio thread's own */
    _Atomic(Table *) offered; /* with a reference for whoever takes it out */
    atomic_int voices;
} ZoneSlot;

/* Offered in place of a table when `current` is out of date and no other is coming. */
static inline Table *slot_withdrawal(ZoneSlot *slot)
{
    return (Table *)slot;
}

typedef struct {
    ZoneSlot slots[ZONE_COUNT];
    atomic_int zones_per_octave;
    atomic_uchar anchors[ZONE_COUNT]; /* which of pad/anchors is nearest to each semitone */
    _Atomic float turns[ZONE_COUNT];  /* the pitch, on the way to the next semitone, at which that changes */
    atomic_bool has_offers;
    atomic_bool has_requests;
    atomic_int last_zone; /* building spreads out from the last one played */
    _Atomic float modulation[MODULATION_FLOATS];
} TableSet;

/* Any thread. The nearest zone, or the nearest to that whose table has the same anchor as the pitch. */
int table_set_zone(const TableSet *set, float pitch, int zones_per_octave);

/* The same, but the anchor is that of the exact pitch, and not of the nearest semitone. */
int table_set_anchored_zone(const TableSet *set, float pitch, int zones_per_octave);

/* A voice enters the zone whose table it wants, which puts that table first in line. */
void table_set_enter(TableSet *set, int zone);
void table_set_leave(TableSet *set, int zone);

/* Asks for tables with this modulation. Returns whether that is a change. */
bool table_set_modulate(TableSet *set, const TableModulation *modulation);

/* Makes the tables on offer the current ones. */
void table_set_collect(TableSet *set);
