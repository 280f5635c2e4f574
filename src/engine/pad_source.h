/* A voice's way through its layer's tables: it picks the zone by sounding pitch, and crosses over to
 * another table when the pitch leaves the zone or the table is rebuilt. Audio thread. */
#pragma once

#include "dsp/random.h"
#include "tables/table_set.h"

typedef struct {
    TableHead head;
    Table *table;   /* NULL when unused */
    uint32_t frame; /* of the half table, at the head's phase 0 */
    float side_sign;
} Reader;

typedef struct {
    Reader playing;
    Reader fading;
    float fade; /* from 0 to 1 while `fading` is in use */
    float fade_per_s;
    float likeness;
    int zone;         /* the one entered */
    int playing_zone; /* lags `zone` until that has a table */
} PadSource;

void pad_source_open(PadSource *source, TableSet *set, float pitch, float zones_per_octave);
void pad_source_close(PadSource *source, TableSet *set);

/* Follows the pitch to another zone where needed, and returns whether it did. */
bool pad_source_follow(PadSource *source, TableSet *set, float pitch, float zones_per_octave);

/* Starts at a random position. Returns false while there is no table to play. */
bool pad_source_start(PadSource *source, TableSet *set, Random *random);

/* Begins a crossover if the zone has another table than the one playing. Call it at most once a tick. */
void pad_source_take_table(PadSource *source, TableSet *set);

typedef struct {
    float speed; /* the frequency over A4's */
    float width;
    float step_s;    /* since the last aim */
    float per_frame; /* one over the ramp's length; 0 sets the values at once */
} PadAim;

void pad_source_aim(PadSource *source, const PadAim *aim);
