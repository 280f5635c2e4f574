/* A voice's way through its layer's tables: it picks the zone by sounding pitch, and crosses over to
 * another table when the pitch leaves the zone or the table is rebuilt. Audio thread. */
#pragma once

#include "dsp/random.h"
#include "engine/sources/table_reader.h"
#include "tables/table_set.h"

typedef struct {
    Reader playing;
    Reader fading;
    float fade; /* from 0 to 1 while `fading` is in use */
    float fade_per_s;
    float likeness;
    float zone_pitch;
    int zone;         /* the one entered */
    int playing_zone; /* lags `zone` until that has a table */
    float morph;      /* as last aimed */
    MorphHead playing_morph, fading_morph;
} PadSource;

void pad_source_open(PadSource *source, TableSet *set, int zone);
void pad_source_close(PadSource *source, TableSet *set);

/* Follows the pitch to another zone where needed, and returns whether it did. */
bool pad_source_follow(PadSource *source, TableSet *set, float pitch, float zones_per_octave);

/* The same for a note that keeps to the zone of `home_pitch` for as long as that table cannot alias. */
bool pad_source_keep_home(PadSource *source, TableSet *set, float pitch, float home_pitch,
                          float zones_per_octave);

/* Starts at a random position. Returns false while there is no table to play. */
bool pad_source_start(PadSource *source, TableSet *set, Random *random);

/* Begins a crossover if the zone has another table than the one playing. Call it at most once a tick. */
void pad_source_take_table(PadSource *source, TableSet *set);

void pad_source_aim_crossing(PadSource *source, const SourceAim *aim);

static inline void pad_source_aim(PadSource *source, const SourceAim *aim)
{
    if (source->fading.table)
        pad_source_aim_crossing(source, aim);
    else
        reader_aim(&source->playing, aim, 1);
}

static inline bool reader_morphs(const Reader *reader)
{
    return reader->table && reader->table->second_offset;
}

static inline bool pad_source_morphs(const PadSource *source)
{
    return reader_morphs(&source->playing) || reader_morphs(&source->fading);
}

void pad_source_aim_morph(PadSource *source, const SourceAim *aim, float frame_s);

/* Whether neither pad_source_follow() nor pad_source_take_table() has anything to do. */
static inline bool pad_source_is_settled(const PadSource *source, const TableSet *set, float pitch,
                                         float reach)
{
    return fabsf(pitch - source->zone_pitch) <= reach && !source->fading.table &&
           set->slots[source->zone].current == source->playing.table;
}
