/* One looped table. A builder fills it; after that it never changes, and any thread may read it.
 *
 * The right channel plays half a loop after the left. Their sum (mid) repeats every half loop, and their
 * difference (side) changes sign, so half a loop of interleaved mid and side frames holds it all. A table
 * that morphs has a second such loop after the first, with the same phases and another spectrum. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "dsp/interpolator.h"
#include "dsp/kernel.h"

enum {
    TABLE_GUARD_FRAMES = TICK_FRAMES * (MAX_HEAD_SPEED + 1) + 8, /* a tick's travel, and the taps */
    FINGERPRINT_POINTS = 256,
};

#define TABLE_RMS 0.1F

typedef struct Table {
    float *frames; /* frames[2 * i] is the first tap for position i */
    size_t bytes;
    uint32_t half_frames;        /* half the loop */
    uint32_t cycles;             /* of the fundamental in the loop; even */
    uint32_t frame_count;        /* of a wavetable; else 0 */
    InterpolatorId interpolator; /* whose droop is undone */
    float reference_speed;       /* table frames per output frame that sound A4 */
    float fastest_speed;         /* beyond which it would alias plainly */
    uint32_t
        second_offset; /* in bytes, from a frame to the same one of the second spectrum; 0 if there is none */
    float morph_likeness; /* the correlation of the two spectra */

    /* Of each spectrum. Where there is only one, both are the same. */
    float mid_shares[2]; /* of the power */
    float fingerprints[2][FINGERPRINT_POINTS];

    /* Whoever holds a reference may take or drop one. Only the cache frees, once none is left. */
    atomic_int references;

    /* The cache's own. */
    uint64_t key;
    uint64_t kept_serial; /* 0 when not worth keeping unused */
    struct Table *next;
} Table;

/* Not for the audio thread. NULL when memory runs out. The spectra are filled in order: `half_frames`
 * frames are written at table_spectrum(), and then it is finished. */
Table *table_new(uint32_t half_frames, uint32_t cycles, bool morphs);
float *table_spectrum(Table *table, int spectrum);
void table_finish_spectrum(Table *table, int spectrum, float mid_share);
Table *table_new_cycles(uint32_t points, uint32_t cycles);                 /* to be filled as cycle.h says */
Table *table_new_frames(uint32_t points, uint32_t stride, uint32_t count); /* as frames.h says */
void table_free(Table *table);
size_t table_bytes(uint32_t half_frames); /* of one spectrum */

static inline void table_retain(Table *table)
{
    atomic_fetch_add_explicit(&table->references, 1, memory_order_relaxed);
}

/* Accepts NULL. */
static inline void table_release(Table *table)
{
    if (table)
        atomic_fetch_sub_explicit(&table->references, 1, memory_order_release);
}

/* Positions are shares of the loop. This gives the nearest one in `to` at which the fundamental has the
 * phase that it has at `position` in `from`. Every harmonic then lines up. */
double table_matching_position(const Table *from, double position, const Table *to);

/* The correlation of two tables at matching positions and one point of their morph, from 0 to 1. */
float table_likeness(const Table *a, const Table *b, float morph);
