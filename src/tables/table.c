#include "tables/table.h"

#include <stdlib.h>

#include "base/pages.h"
#include "dsp/fastmath.h"
#include "dsp/interpolator.h"

size_t table_bytes(uint32_t half_frames)
{
    return 2 * sizeof(float) * ((size_t)half_frames + TABLE_GUARD_FRAMES);
}

ALSO_WIDE static void split_frames(float *restrict frames, const float *left, const float *right,
                                   size_t count)
{
    for (size_t i = 0; i < count; i++) {
        frames[2 * i] = 0.5F * (left[i] + right[i]);
        frames[2 * i + 1] = 0.5F * (left[i] - right[i]);
    }
}

/* Samples the loop at points that match from table to table, and scales them to unit length. */
static void take_fingerprint(Table *table, const float *loop)
{
    const double golden_ratio = 0.6180339887498949;
    uint32_t length = 2 * table->half_frames;
    float power = 1e-30F;
    for (int i = 0; i < FINGERPRINT_POINTS; i++) {
        double cycle = floor((double)i * table->cycles / FINGERPRINT_POINTS) + fmod(i * golden_ratio, 1);
        double position = cycle * length / table->cycles;
        uint32_t index = (uint32_t)position;
        float sample = lerp(loop[index % length], loop[(index + 1) % length], (float)(position - index));
        table->fingerprint[i] = sample;
        power += sample * sample;
    }
    for (int i = 0; i < FINGERPRINT_POINTS; i++)
        table->fingerprint[i] /= sqrtf(power);
}

static Table *allocate(size_t bytes, uint32_t half_frames, uint32_t cycles)
{
    Table *table = calloc(1, sizeof *table);
    float *frames = table ? pages_new(bytes) : NULL;
    if (!frames) {
        free(table);
        return NULL;
    }
    table->frames = frames;
    table->bytes = bytes;
    table->half_frames = half_frames;
    table->cycles = cycles;
    return table;
}

Table *table_new_cycles(uint32_t points, uint32_t cycles)
{
    return allocate((size_t)cycles * (points + 1) * sizeof(float), points, cycles);
}

Table *table_new(const float *loop, uint32_t half_frames, uint32_t cycles)
{
    Table *table = allocate(table_bytes(half_frames), half_frames, cycles);
    if (!table)
        return NULL;
    float *frames = table->frames;
    const size_t before = INTERPOLATOR_TAPS_BEFORE;
    const float *second_half = loop + half_frames;
    split_frames(frames, second_half + half_frames - before, second_half - before, before);
    split_frames(frames + 2 * before, loop, second_half, half_frames);
    split_frames(frames + 2 * (before + half_frames), second_half, loop, TABLE_GUARD_FRAMES - before);
    take_fingerprint(table, loop);
    return table;
}

void table_free(Table *table)
{
    if (table)
        pages_free(table->frames, table->bytes);
    free(table);
}

double table_matching_position(const Table *from, double position, const Table *to)
{
    double phase = position * from->cycles;
    phase -= floor(phase);
    double matching = (floor(position * to->cycles - phase + 0.5) + phase) / to->cycles;
    return matching - floor(matching);
}

float table_likeness(const Table *a, const Table *b)
{
    enum { SUMS = 8 };
    float sums[SUMS] = {0};
    for (int i = 0; i < FINGERPRINT_POINTS; i += SUMS)
        for (int j = 0; j < SUMS; j++)
            sums[j] += a->fingerprint[i + j] * b->fingerprint[i + j];
    float total = 0;
    for (int j = 0; j < SUMS; j++)
        total += sums[j];
    return clamp(total, 0, 1);
}
