#include "engine/sources/pad.h"

#include "engine/sources/source.h"

#define REBUILT_CROSSING_S 0.04F
#define ZONE_CROSSING_S 0.008F
#define MORPH_SMOOTHING_S 0.002F

void pad_source_open(PadSource *source, TableSet *set, int zone)
{
    *source = (PadSource){.zone = zone};
    source->zone_pitch = zone_pitch(source->zone);
    table_set_enter(set, source->zone);
}

void pad_source_close(PadSource *source, TableSet *set)
{
    table_release(source->playing.table);
    table_release(source->fading.table);
    table_set_leave(set, source->zone);
}

static bool move_to(PadSource *source, TableSet *set, int zone)
{
    if (zone == source->zone)
        return false;
    table_set_leave(set, source->zone);
    table_set_enter(set, zone);
    source->zone = zone;
    source->zone_pitch = zone_pitch(zone);
    source->fade_per_s = 1 / ZONE_CROSSING_S; /* A slower one under way must not hold it up. */
    return true;
}

bool pad_source_follow(PadSource *source, TableSet *set, float pitch, float zones_per_octave)
{
    return fabsf(pitch - source->zone_pitch) > zone_reach(zones_per_octave) &&
           move_to(source, set, table_set_zone(set, pitch, (int)zones_per_octave));
}

/* Once away, it returns only when well within reach, so that it does not go to and fro. */
bool pad_source_keep_home(PadSource *source, TableSet *set, float pitch, float home_pitch,
                          float zones_per_octave)
{
    int home = table_set_anchored_zone(set, home_pitch, (int)zones_per_octave);
    float highest = zone_pitch(home) + zone_reach(zones_per_octave);
    if (source->zone != home)
        highest = min_of(highest, home_pitch + 0.5F / SEMITONES_PER_OCTAVE);
    return pitch <= highest ? move_to(source, set, home)
                            : pad_source_follow(source, set, pitch, zones_per_octave);
}

static double position_of(const Reader *reader)
{
    double frames = reader->frame + reader->head.phase / (double)PHASE_ONE;
    return 0.5 * (frames / reader->table->half_frames + (reader->side_sign < 0));
}

static void place(Reader *reader, Table *table, double position)
{
    double frames = position * 2 * table->half_frames;
    table_retain(table);
    *reader = (Reader){.table = table, .frame = (uint32_t)frames % (2 * table->half_frames), .side_sign = 1};
    reader->head.interpolator = table->interpolator;
    reader->head.phase = (uint32_t)((frames - floor(frames)) * PHASE_ONE);
    reader_rebase(reader);
}

bool pad_source_start(PadSource *source, TableSet *set, Random *random)
{
    Table *table = set->slots[source->zone].current;
    if (table)
        place(&source->playing, table, random_unit(random));
    source->playing_zone = source->zone;
    return table != NULL;
}

void pad_source_take_table(PadSource *source, TableSet *set)
{
    if (source->fading.table && source->fade >= 1) {
        table_release(source->fading.table);
        source->fading.table = NULL;
    }
    Table *next = set->slots[source->zone].current;
    Table *old = source->playing.table;
    if (next == old || !next || source->fading.table)
        return;
    source->fading = source->playing;
    source->fading_morph = source->playing_morph;
    source->playing_morph.offset = 0;
    place(&source->playing, next, table_matching_position(old, position_of(&source->fading), next));
    source->playing.head.step = reader_step_for(next, (float)source->fading.head.step / PHASE_ONE *
                                                          next->reference_speed / old->reference_speed);
    source->fade = 0;
    source->fade_per_s = 1 / (source->zone == source->playing_zone ? REBUILT_CROSSING_S : ZONE_CROSSING_S);
    source->likeness = table_likeness(old, next, source->morph);
    source->playing_zone = source->zone;
}

void pad_source_aim_crossing(PadSource *source, const SourceAim *aim)
{
    source->fade = min_of(1, source->fade + aim->step_s * source->fade_per_s);
    float in = smoothstep(source->fade);
    float out = 1 - in;
    float level = blend_level(in, source->likeness);
    reader_aim(&source->playing, aim, in / level);
    reader_aim(&source->fading, aim, out / level);
}

void pad_source_aim_morph(PadSource *source, const SourceAim *aim, float frame_s)
{
    source->morph = aim->morph;
    if (reader_morphs(&source->playing))
        morph_aim(&source->playing_morph, source->playing.table, aim, frame_s / MORPH_SMOOTHING_S);
    if (reader_morphs(&source->fading))
        morph_aim(&source->fading_morph, source->fading.table, aim, frame_s / MORPH_SMOOTHING_S);
}

static int order_tables(const LayerValues *values, PitchRange keyboard, SetOrder orders[SETS_PER_SOUND])
{
    orders[0] = (SetOrder){*values, keyboard};
    return 1;
}

/* The kernel does its work, so the two versions are alike. */
const SourceKind source_pad = {.order_tables = order_tables},
                 source_pad_tuned = {.order_tables = order_tables};
