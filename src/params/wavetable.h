/* A wavetable as settings hold it: the harmonics of each frame. It never changes once it is sealed, and its
 * copies share it. Any thread but the audio thread.
 *
 * Its text is "F frames of H: DATA". DATA is Base64 of a zlib stream, which holds each number's difference
 * from the frame before, modulo 2^16 and with the sign in the lowest bit: all low bytes, then all high ones.
 */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"

enum { MIN_WAVETABLE_FRAMES = 2, MAX_WAVETABLE_FRAMES = 256 };

typedef struct Wavetable {
    atomic_int references;
    int frames, harmonics;
    uint64_t hash;
    char name[48]; /* such as "64 frames, id 0123456789abcdef" */
    char *text;
    int16_t parts[]; /* frame by frame, the real and imaginary part of each harmonic from the first */
} Wavetable;

/* To be filled in and then sealed. NULL, or false, when memory runs out. */
Wavetable *wavetable_new(int frames, int harmonics);
bool wavetable_seal(Wavetable *table);

/* NULL with a fault. */
Wavetable *wavetable_parse(const char *text, Fault *fault);

/* Both accept NULL. */
Wavetable *wavetable_retain(Wavetable *table);
void wavetable_release(Wavetable *table);

static inline size_t wavetable_part_count(const Wavetable *table)
{
    return 2 * (size_t)table->frames * (size_t)table->harmonics;
}

static inline const int16_t *wavetable_frame(const Wavetable *table, int frame)
{
    return table->parts + 2 * (size_t)frame * (size_t)table->harmonics;
}
