#include "engine/pad_source.h"

#define MORPH_S 0.04F
#define ZONE_CROSSING_S 0.008F
#define PHASE_ONE ((float)(1 << PHASE_FRACTION_BITS))
#define LEAST_MONO_POWER 0.25F

void pad_source_open(PadSource *source, TableSet *set, float pitch, float zones_per_octave)
{
    *source = (PadSource){.zone = zone_nearest(pitch, (int)zones_per_octave)};
    table_set_enter(set, source->zone);
}

void pad_source_close(PadSource *source, TableSet *set)
{
    table_release(source->playing.table);
    table_release(source->fading.table);
    table_set_leave(set, source->zone);
}

bool pad_source_follow(PadSource *source, TableSet *set, float pitch, float zones_per_octave)
{
    if (fabsf(pitch - zone_pitch(source->zone)) <= zone_reach(zones_per_octave))
        return false;
    int zone = zone_nearest(pitch, (int)zones_per_octave);
    if (zone == source->zone)
        return false;
    table_set_leave(set, source->zone);
    table_set_enter(set, zone);
    source->zone = zone;
    source->fade_per_s = 1 / ZONE_CROSSING_S; /* A morph under way must not hold the crossing up. */
    return true;
}

/* Moves whole frames from the head's phase to its pointer, wrapping at the half table's end. */
static void rebase(Reader *reader)
{
    TableHead *head = &reader->head;
    reader->frame += head->phase >> PHASE_FRACTION_BITS;
    head->phase &= (1U << PHASE_FRACTION_BITS) - 1;
    if (reader->frame >= reader->table->half_frames) {
        reader->frame -= reader->table->half_frames;
        reader->side_sign = -reader->side_sign;
        head->side_gain = -head->side_gain;
    }
    head->frames = reader->table->frames + 2 * (size_t)reader->frame;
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
    reader->head.phase = (uint32_t)((frames - floor(frames)) * PHASE_ONE);
    rebase(reader);
}

static uint32_t step_for(const Table *table, float speed)
{
    return (uint32_t)(int32_t)(clamp(speed, 0, min_of(table->fastest_speed, MAX_HEAD_SPEED)) * PHASE_ONE +
                               0.5F);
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
    place(&source->playing, next, table_matching_position(old, position_of(&source->fading), next));
    source->playing.head.step = step_for(next, (float)source->fading.head.step / PHASE_ONE *
                                                   next->reference_speed / old->reference_speed);
    source->fade = 0;
    source->fade_per_s = 1 / (source->zone == source->playing_zone ? MORPH_S : ZONE_CROSSING_S);
    source->likeness = table_likeness(old, next);
    source->playing_zone = source->zone;
}

static void aim_reader(Reader *reader, const PadAim *aim, float weight)
{
    TableHead *head = &reader->head;
    rebase(reader);
    uint32_t step = step_for(reader->table, aim->speed * reader->table->reference_speed);
    if (aim->width < 1) { /* Narrowing takes away side power, so the rest makes up for it. */
        float power = lerp(aim->width * aim->width, 1, reader->table->mid_share);
        weight /= sqrtf(max_of(power, LEAST_MONO_POWER));
    }
    float side_gain = weight * aim->width * reader->side_sign;
    if (aim->per_frame == 0) {
        head->step = step;
        head->mid_gain = weight;
        head->side_gain = side_gain;
    }
    /* Truncation keeps the step from overshooting; the next aim makes up the rest. */
    head->step_delta = (int32_t)((float)(int32_t)(step - head->step) * aim->per_frame);
    head->mid_delta = (weight - head->mid_gain) * aim->per_frame;
    head->side_delta = (side_gain - head->side_gain) * aim->per_frame;
}

void pad_source_aim(PadSource *source, const PadAim *aim)
{
    if (!source->fading.table) {
        aim_reader(&source->playing, aim, 1);
        return;
    }
    /* Like tables add as amplitudes and unlike ones as powers; either way the level holds. */
    source->fade = min_of(1, source->fade + aim->step_s * source->fade_per_s);
    float in = smoothstep(source->fade);
    float out = 1 - in;
    float level = sqrtf(in * in + out * out + 2 * in * out * source->likeness);
    aim_reader(&source->playing, aim, in / level);
    aim_reader(&source->fading, aim, out / level);
}
