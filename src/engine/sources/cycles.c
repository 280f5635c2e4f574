#include "engine/sources/cycles.h"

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

__attribute__((noinline)) static void change_tables(CycleReader *reader, float pitch, const SourceSpan *span,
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
    reader->zone_pitch = zone_pitch(reader->zone);
    reader->reach = zone_reach(zones);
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

void cycles_follow(CycleReader *reader, float pitch, const SourceSpan *span,
                   const SourceMemory *source_memory)
{
    if (fabsf(pitch - reader->zone_pitch) > reader->reach || reader->fading ||
        reader->set->slots[reader->zone].current != reader->playing)
        change_tables(reader, pitch, span, source_memory);
}

/* A vector of phases, and what takes it to the next. */
typedef struct {
    Phases now, stride;
    uint32_t growth;
} PhaseRun;

static inline PhaseRun begin_run(uint32_t *phase, uint32_t from_step, uint32_t to_step, int frames)
{
    int32_t change = (int32_t)(to_step / 2 - from_step / 2);
    uint32_t delta = (uint32_t)(frames == TICK_FRAMES ? change / (TICK_FRAMES / 2) : change / frames)
                     << (frames != TICK_FRAMES);
    uint32_t start = *phase, count = (uint32_t)frames;
    *phase = start + count * from_step + count * (count + 1) / 2 * delta;
    Phases frame = (Phases)wide_lane_numbers();
    return (PhaseRun){start + frame * from_step + frame * (frame + 1) / 2 * delta,
                      WIDE_LANES * from_step +
                          (WIDE_LANES * frame + WIDE_LANES * (WIDE_LANES + 1) / 2) * delta,
                      WIDE_LANES * WIDE_LANES * delta};
}

static inline Phases run_on(PhaseRun *run)
{
    Phases phases = run->now;
    run->now += run->stride;
    run->stride += run->growth;
    return phases;
}

void cycles_run_phase(uint32_t *phase, uint32_t from_step, uint32_t to_step, int frames, uint32_t *phases)
{
    PhaseRun run = begin_run(phase, from_step, to_step, frames);
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
        *(Phases *)(phases + i) = run_on(&run);
}

/* Quad q holds the pairs of neighbours at places[4 * q] and the next. These loads are quicker than any
 * processor's gather. */
static inline Wide load_pairs(const float *points, const uint32_t *places)
{
    Quad first = quad_load_pairs(points + places[0], points + places[1]);
#if WIDE_LANES == 8
    return _mm256_set_m128(quad_load_pairs(points + places[4], points + places[5]), first);
#else
    return first;
#endif
}

/* How far the phases lie past their points, of which the cycle has 2^bits. */
static inline Wide fractions_of(Phases phases, int bits)
{
    return wide_from_ints((IntWide)(phases & UINT32_MAX >> bits)) * ((float)(1 << bits) * 0x1p-32F);
}

static inline Wide read_between(const float *points, const uint32_t *places, Wide fractions)
{
    enum { B = WIDE_LANES };
    Wide first = load_pairs(points, places), second = load_pairs(points, places + 2);
    return wide_lerp(WIDE_SHUFFLE(first, second, 0, 2, B, B + 2),
                     WIDE_SHUFFLE(first, second, 1, 3, B + 1, B + 3), fractions);
}

void cycles_read_points(const float *points, int bits, const uint32_t *phases, float *out)
{
    alignas(64) uint32_t places[TICK_FRAMES];
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
        *(Phases *)(places + i) = *(const Phases *)(phases + i) >> (32 - bits);
    __asm__("" : "+m"(places)); /* or the compiler picks them out of vectors, one by one */
#pragma GCC unroll 16
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
        wide_store(out + i,
                   read_between(points, places + i, fractions_of(*(const Phases *)(phases + i), bits)));
}

/* Two neighbouring frames are mixed, and the spline is drawn through the mixture. */
__attribute__((noinline)) static void read_frames(const Table *table, Ramp position,
                                                  const uint32_t *restrict phases, float *restrict out,
                                                  int frames)
{
    int bits = __builtin_ctz(table->half_frames), stride = (int)table->half_frames + FRAME_GUARD_POINTS;
    float last = (float)(table->frame_count - 1), step = (position.end - position.start) / (float)frames;
    alignas(64) int32_t offsets[TICK_FRAMES];
    alignas(64) float shares[TICK_FRAMES];
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        Wide place =
            wide_clamp(position.start + step * wide_from_ints(wide_lane_numbers() + i + 1), 0, 1) * last;
        IntWide frame = wide_to_ints(wide_min(place, wide_all(last - 1)));
        wide_store(shares + i, place - wide_from_ints(frame));
        *(Phases *)(offsets + i) = (Phases)(frame * stride) + (*(const Phases *)(phases + i) >> (32 - bits));
    }
#pragma GCC unroll 1
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        const float *rows[WIDE_LANES];
        for (int lane = 0; lane < WIDE_LANES; lane++)
            rows[lane] = table->frames + offsets[i + lane];
        Wide share = wide_load(shares + i), taps[4];
#define MIXED(row)                                                                     \
    wide_lerp(wide_load_quads(rows + (row), 0), wide_load_quads(rows + (row), stride), \
              WIDE_SHUFFLE(share, share, row, row, row, row))
        taps[0] = MIXED(0);
        taps[1] = MIXED(1);
        taps[2] = MIXED(2);
        taps[3] = MIXED(3);
#undef MIXED
        wide_transpose(taps);
        Wide t = fractions_of(*(const Phases *)(phases + i), bits), a = taps[0], b = taps[1], c = taps[2],
             d = taps[3];
        wide_store(out + i, (a + 4 * b + c +
                             t * (3 * (c - a) + t * (3 * (a + c) - 6 * b + t * (d - a + 3 * (b - c))))) *
                                (1.0F / 6));
    }
}

static inline const float *points_of(const CycleReader *reader, const Table *table)
{
    return table->frames + (size_t)(reader->version & (table->cycles - 1)) * (table->half_frames + 1);
}

static inline void read_either(const CycleReader *reader, const Table *table, const uint32_t *phases,
                               float *out, int frames)
{
    if (table->frame_count > 0)
        read_frames(table, (Ramp){reader->position_from, reader->position_to}, phases, out, frames);
    else
        cycles_read_points(points_of(reader, table), __builtin_ctz(table->half_frames), phases, out);
}

__attribute__((noinline)) static void read_crossing(const CycleReader *reader, const uint32_t *phases,
                                                    float *out, int frames)
{
    read_either(reader, reader->playing, phases, out, frames);
    alignas(64) float old[TICK_FRAMES];
    read_either(reader, reader->fading, phases, old, frames);
    float step = (reader->fade_to - reader->fade_from) / (float)frames;
    for (int i = 0; i < frames; i++)
        out[i] = lerp(old[i], out[i], smoothstep(reader->fade_from + step * (float)(i + 1)));
}

void cycles_read(const CycleReader *reader, const uint32_t *phases, float *out, int frames)
{
    if (reader->fading)
        read_crossing(reader, phases, out, frames);
    else
        read_either(reader, reader->playing, phases, out, frames);
}

static inline void put_both(const Mixdown *to, int i, Wide samples, BlockMode mode)
{
    wide_put(to->bus->left + i, samples * to->gains[0], mode);
    wide_put(to->bus->right + i, samples * to->gains[1], mode);
}

void cycles_mix(const float *samples, const Mixdown *mixdown)
{
    const Mixdown to = {mixdown->bus, {mixdown->gains[0], mixdown->gains[1]}, mixdown->mode};
    if (to.mode == BLOCK_ADD) {
#pragma GCC unroll 16
        for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
            put_both(&to, i, wide_load(samples + i), BLOCK_ADD);
    } else {
#pragma GCC unroll 16
        for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
            put_both(&to, i, wide_load(samples + i), BLOCK_REPLACE);
    }
}

void cycles_play(const CycleReader *reader, uint32_t *phase, uint32_t from_step, uint32_t to_step, int frames,
                 const Mixdown *mixdown)
{
    alignas(64) uint32_t places[TICK_FRAMES];
    alignas(64) float floats[TICK_FRAMES];
    if (reader->fading || reader->playing->frame_count > 0) {
        cycles_run_phase(phase, from_step, to_step, frames, places);
        cycles_read(reader, places, floats, frames);
        cycles_mix(floats, mixdown);
        return;
    }
    const float *points = points_of(reader, reader->playing);
    int bits = __builtin_ctz(reader->playing->half_frames);
    PhaseRun run = begin_run(phase, from_step, to_step, frames);
    for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES) {
        Phases phases = run_on(&run);
        *(Phases *)(places + i) = phases >> (32 - bits);
        wide_store(floats + i, fractions_of(phases, bits));
    }
    __asm__("" : "+m"(places), "+m"(floats)); /* as in cycles_read_points() */
    const Mixdown to = {mixdown->bus, {mixdown->gains[0], mixdown->gains[1]}, mixdown->mode};
    if (to.mode == BLOCK_ADD) {
#pragma GCC unroll 16
        for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
            put_both(&to, i, read_between(points, places + i, wide_load(floats + i)), BLOCK_ADD);
    } else {
#pragma GCC unroll 16
        for (int i = 0; i < TICK_FRAMES; i += WIDE_LANES)
            put_both(&to, i, read_between(points, places + i, wide_load(floats + i)), BLOCK_REPLACE);
    }
}
