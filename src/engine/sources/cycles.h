/* Reads single cycles and wavetables: it picks the zone by pitch, and fades over when the zone or its table
 * changes. Audio thread. A whole cycle of phase is 2^32. Arrays hold a tick, and are worked on whole; those
 * of phases are aligned for vectors. */
#pragma once

#include "dsp/wide.h"
#include "engine/sources/source.h"
#include "tables/table_set.h"

#define cycles_open PER_KERNEL(cycles_open)
#define cycles_close PER_KERNEL(cycles_close)
#define cycles_are_ready PER_KERNEL(cycles_are_ready)
#define cycles_follow PER_KERNEL(cycles_follow)
#define cycles_read PER_KERNEL(cycles_read)
#define cycles_read_points PER_KERNEL(cycles_read_points)
#define cycles_mix PER_KERNEL(cycles_mix)
#define cycles_play PER_KERNEL(cycles_play)
#define cycles_run_phase PER_KERNEL(cycles_run_phase)

/* A sine's peak in a table. */
#define CYCLE_PEAK (TABLE_RMS * (float)M_SQRT2)

typedef uint32_t Phases __attribute__((vector_size(sizeof(Wide)), may_alias));

typedef struct {
    TableSet *set; /* NULL while closed */
    Table *playing, *fading;
    int zone;
    float zone_pitch, reach; /* as cycles_follow() last found them */
    uint32_t version;
    float fade_from, fade_to;         /* the playing table's share, across the span */
    float position_from, position_to; /* in a wavetable, from 0 to 1 */
} CycleReader;

void cycles_open(CycleReader *reader, TableSet *set, float pitch, uint32_t version);
void cycles_close(CycleReader *reader);

/* Whether it has a table, or is closed. */
bool cycles_are_ready(CycleReader *reader);

/* Once a span, before reading. */
void cycles_follow(CycleReader *reader, float pitch, const SourceSpan *span,
                   const SourceMemory *source_memory);

void cycles_read(const CycleReader *reader, const uint32_t *phases, float *out, int frames);

/* The step of phase for a speed, held under the sample rate. */
static inline uint32_t cycle_step(float speed, float frame_s)
{
    return (uint32_t)(int32_t)(min_of(speed * REFERENCE_HZ * frame_s, 0.99F) * 0x1p31F) << 1;
}

/* The phase of any number of cycles. */
static inline uint32_t cycle_phase(float cycles)
{
    return (uint32_t)(int32_t)(clamp(cycles, -2000, 2000) * 0x1p20F) << 12;
}

static inline Phases cycle_phases(Wide cycles)
{
    return (Phases)wide_to_ints(wide_clamp(cycles, -2000, 2000) * 0x1p20F) << 12;
}

/* Draws straight lines between the 2^bits points of a cycle, which are followed by the first again. */
void cycles_read_points(const float *points, int bits, const uint32_t *phases, float *out);

/* Fills in the phases of a span in which the step moves from one value to another, and moves `phase` past it.
 */
void cycles_run_phase(uint32_t *phase, uint32_t from_step, uint32_t to_step, int frames, uint32_t *phases);

/* Where a mono signal goes, and how loud on each side. */
typedef struct {
    Bus *bus;
    float gains[2];
    BlockMode mode;
} Mixdown;

void cycles_mix(const float *samples, const Mixdown *mixdown);

/* cycles_run_phase(), cycles_read() and cycles_mix(), in fewer steps. */
void cycles_play(const CycleReader *reader, uint32_t *phase, uint32_t from_step, uint32_t to_step, int frames,
                 const Mixdown *mixdown);
