#include "engine/sources/cycles.h"

#define CROSSING_S 0.008F

static float zones_of(TableSet *set)
{
    return (float)atomic_load_explicit(&set->zones_per_octave, memory_order_relaxed);
}

void cycles_open(CycleReader *reader, TableSet *set, float pitch, uint32_t version)
{
    *reader = (CycleReader){.set = set, .zone = zone_nearest(pitch, (int)zones_of(set)), .version = version};
    table_set_enter(set, reader->zone);
}

void cycles_close(CycleReader *reader)
{
    table_release(reader->playing);
    table_release(reader->fading);
    if (reader->set)
        table_set_leave(reader->set, reader->zone);
    *reader = (CycleReader){0};
}

bool cycles_are_ready(CycleReader *reader)
{
    if (!reader->set || reader->playing)
        return true;
    table_set_collect(reader->set);
    reader->playing = reader->set->slots[reader->zone].current;
    if (reader->playing)
        table_retain(reader->playing);
    return reader->playing != NULL;
}

void cycles_follow(CycleReader *reader, float pitch, const SourceSpan *span,
                   const SourceMemory *source_memory)
{
    TableSet *set = reader->set;
    float zones = zones_of(set);
    if (fabsf(pitch - zone_pitch(reader->zone)) > zone_reach(zones) &&
        zone_nearest(pitch, (int)zones) != reader->zone) {
        table_set_leave(set, reader->zone);
        reader->zone = zone_nearest(pitch, (int)zones);
        table_set_enter(set, reader->zone);
        if (source_memory->offline->wait_for_tables && !set->slots[reader->zone].current)
            source_memory->offline->wait_for_tables(source_memory->offline->user);
        table_set_collect(set);
    }
    if (reader->fading && reader->fade_to >= 1) {
        table_release(reader->fading);
        reader->fading = NULL;
    }
    Table *next = set->slots[reader->zone].current;
    if (next && next != reader->playing && !reader->fading) {
        table_retain(next);
        reader->fading = reader->playing;
        reader->playing = next;
        reader->fade_to = 0;
    }
    reader->fade_from = reader->fade_to;
    if (reader->fading)
        reader->fade_to =
            min_of(1, reader->fade_to + (float)span->frames * span->timing->frame_s / CROSSING_S);
}

ALSO_WIDE void cycles_run_phase(uint32_t *phase, uint32_t from_step, uint32_t to_step, int frames,
                                uint32_t *phases)
{
    int32_t change = (int32_t)(to_step / 2 - from_step / 2);
    uint32_t delta = (uint32_t)(frames == TICK_FRAMES ? change / (TICK_FRAMES / 2) : change / frames)
                     << (frames != TICK_FRAMES);
    uint32_t start = *phase, count = (uint32_t)frames;
    for (uint32_t i = 0; i < TICK_FRAMES; i++)
        phases[i] = start + i * from_step + i * (i + 1) / 2 * delta;
    *phase = start + count * from_step + count * (count + 1) / 2 * delta;
}

/* One load fetches both neighbours, which is quicker than any processor's gather. */
ALSO_WIDE static void read_table(const Table *table, uint32_t version, const uint32_t *restrict phases,
                                 float *restrict out)
{
    const float *points = table->frames + (version & (table->cycles - 1)) * (table->half_frames + 1);
    int bits = __builtin_ctz(table->half_frames);
    alignas(64) float pairs[TICK_FRAMES][2];
#pragma GCC unroll 8
    for (int i = 0; i < TICK_FRAMES; i++)
        memcpy(pairs[i], points + ((uint64_t)phases[i] * table->half_frames >> 32), sizeof pairs[i]);
    for (int i = 0; i < TICK_FRAMES; i++)
        out[i] = lerp(pairs[i][0], pairs[i][1], (float)(int32_t)(phases[i] << bits >> 1) * 0x1p-31F);
}

void cycles_read(const CycleReader *reader, const uint32_t *phases, float *out, int frames)
{
    read_table(reader->playing, reader->version, phases, out);
    if (!reader->fading)
        return;
    alignas(64) float old[TICK_FRAMES];
    read_table(reader->fading, reader->version, phases, old);
    float step = (reader->fade_to - reader->fade_from) / (float)frames;
    for (int i = 0; i < frames; i++)
        out[i] = lerp(old[i], out[i], smoothstep(reader->fade_from + step * (float)(i + 1)));
}
