#include "engine/sources/cycles.h"

#include "dsp/quad.h"
#include "tables/frames.h"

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

/* Two neighbouring frames are mixed, and the spline is drawn through the mixture. */
ALSO_WIDE static void read_frames(const Table *table, Ramp position, const uint32_t *restrict phases,
                                  float *restrict out, int frames)
{
    int bits = __builtin_ctz(table->half_frames), stride = (int)table->half_frames + FRAME_GUARD_POINTS;
    float last = (float)(table->frame_count - 1), step = (position.end - position.start) / (float)frames;
    alignas(64) int32_t offsets[TICK_FRAMES];
    alignas(64) float shares[TICK_FRAMES], taps[TICK_FRAMES][4];
    for (int i = 0; i < TICK_FRAMES; i++) {
        float place = clamp(position.start + step * (float)(i + 1), 0, 1) * last;
        int frame = (int)min_of(place, last - 1);
        shares[i] = place - (float)frame;
        offsets[i] = frame * stride + (int32_t)(phases[i] >> (32 - bits));
    }
#pragma GCC unroll 4
    for (int i = 0; i < TICK_FRAMES; i++) {
        Quad near, far;
        memcpy(&near, table->frames + offsets[i], sizeof near);
        memcpy(&far, table->frames + offsets[i] + stride, sizeof far);
        near += (far - near) * shares[i];
        memcpy(taps[i], &near, sizeof near);
    }
    for (int i = 0; i < TICK_FRAMES; i++) {
        float t = (float)(int32_t)(phases[i] << bits >> 1) * 0x1p-31F;
        float a = taps[i][0], b = taps[i][1], c = taps[i][2], d = taps[i][3];
        out[i] = (a + 4 * b + c + t * (3 * (c - a) + t * (3 * (a + c) - 6 * b + t * (d - a + 3 * (b - c))))) *
                 (1.0F / 6);
    }
}

static inline void read_either(const CycleReader *reader, const Table *table, const uint32_t *phases,
                               float *out, int frames)
{
    if (table->frame_count > 0)
        read_frames(table, (Ramp){reader->position_from, reader->position_to}, phases, out, frames);
    else
        read_table(table, reader->version, phases, out);
}

void cycles_read(const CycleReader *reader, const uint32_t *phases, float *out, int frames)
{
    read_either(reader, reader->playing, phases, out, frames);
    if (!reader->fading)
        return;
    alignas(64) float old[TICK_FRAMES];
    read_either(reader, reader->fading, phases, old, frames);
    float step = (reader->fade_to - reader->fade_from) / (float)frames;
    for (int i = 0; i < frames; i++)
        out[i] = lerp(old[i], out[i], smoothstep(reader->fade_from + step * (float)(i + 1)));
}
