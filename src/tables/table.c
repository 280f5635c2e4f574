#include "tables/table.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/pages.h"
#include "dsp/fastmath.h"

size_t table_bytes(uint32_t half_frames)
{
    return 2 * sizeof(float) * ((size_t)half_frames + TABLE_GUARD_FRAMES);
}

/* So that position 0 begins a line of the cache. */
enum { LEAD_FLOATS = CACHE_LINE_BYTES / sizeof(float) - 2 * INTERPOLATOR_TAPS_BEFORE };

static float left_sample(const float *frames, uint32_t half_frames, uint32_t index)
{
    const float *frame = frames + 2 * (size_t)(index % half_frames);
    return index / half_frames % 2 ? frame[0] - frame[1] : frame[0] + frame[1];
}

/* Samples the loop at points that match from table to table, and scales them to unit length. */
static void take_fingerprint(const Table *table, const float *frames, float *fingerprint)
{
    const double golden_ratio = 0.6180339887498949;
    uint32_t length = 2 * table->half_frames;
    float power = 1e-30F;
    for (int i = 0; i < FINGERPRINT_POINTS; i++) {
        double cycle = floor((double)i * table->cycles / FINGERPRINT_POINTS) + fmod(i * golden_ratio, 1);
        double position = cycle * length / table->cycles;
        uint32_t index = (uint32_t)position;
        float sample = lerp(left_sample(frames, table->half_frames, index),
                            left_sample(frames, table->half_frames, index + 1), (float)(position - index));
        fingerprint[i] = sample;
        power += sample * sample;
    }
    for (int i = 0; i < FINGERPRINT_POINTS; i++)
        fingerprint[i] /= sqrtf(power);
}

static Table *allocate(size_t bytes, uint32_t half_frames, uint32_t cycles)
{
    Table *table = calloc(1, sizeof *table);
    float *frames = table ? pages_new(bytes + CACHE_LINE_BYTES) : NULL;
    if (!frames) {
        free(table);
        return NULL;
    }
    table->frames = frames + LEAD_FLOATS;
    table->bytes = bytes;
    table->half_frames = half_frames;
    table->cycles = cycles;
    return table;
}

Table *table_new_cycles(uint32_t points, uint32_t cycles)
{
    return allocate((size_t)cycles * (points + 1) * sizeof(float), points, cycles);
}

Table *table_new_frames(uint32_t points, uint32_t stride, uint32_t count)
{
    Table *table = allocate((size_t)count * stride * sizeof(float), points, 1);
    if (table)
        table->frame_count = count;
    return table;
}

Table *table_new(uint32_t half_frames, uint32_t cycles, bool morphs)
{
    Table *table = allocate((1 + morphs) * table_bytes(half_frames), half_frames, cycles);
    if (table && morphs)
        table->second_offset = (uint32_t)table_bytes(half_frames);
    return table;
}

ALSO_WIDE static float correlate(const float *a, const float *b, size_t count)
{
    enum { SUMS = 8 };
    double products[SUMS] = {0}, a_powers[SUMS] = {0}, b_powers[SUMS] = {0};
    for (size_t i = 0; i < count; i += SUMS) {
#pragma GCC unroll 1
        for (size_t j = 0; j < SUMS; j++) {
            products[j] += (double)a[i + j] * b[i + j];
            a_powers[j] += (double)a[i + j] * a[i + j];
            b_powers[j] += (double)b[i + j] * b[i + j];
        }
    }
    double product = 0, a_power = 1e-30, b_power = 1e-30;
    for (size_t j = 0; j < SUMS; j++) {
        product += products[j];
        a_power += a_powers[j];
        b_power += b_powers[j];
    }
    return clamp((float)(product / sqrt(a_power * b_power)), 0, 1);
}

float *table_spectrum(Table *table, int spectrum)
{
    return table->frames + spectrum * (table->second_offset / sizeof(float)) +
           2 * (size_t)INTERPOLATOR_TAPS_BEFORE;
}

static void copy_with_side_inverted(float *to, const float *from, size_t frames)
{
    for (size_t i = 0; i < frames; i++) {
        to[2 * i] = from[2 * i];
        to[2 * i + 1] = -from[2 * i + 1];
    }
}

void table_finish_spectrum(Table *table, int spectrum, float mid_share)
{
    const size_t floats = 2 * (size_t)table->half_frames, before = INTERPOLATOR_TAPS_BEFORE;
    float *frames = table_spectrum(table, spectrum);
    copy_with_side_inverted(frames - 2 * before, frames + floats - 2 * before, before);
    copy_with_side_inverted(frames + floats, frames, TABLE_GUARD_FRAMES - before);
    take_fingerprint(table, frames, table->fingerprints[1]);
    table->mid_shares[1] = mid_share;
    if (spectrum == 0) {
        memcpy(table->fingerprints[0], table->fingerprints[1], sizeof table->fingerprints[0]);
        table->mid_shares[0] = mid_share;
    } else {
        table->morph_likeness = correlate(table_spectrum(table, 0), frames, floats);
    }
}

void table_free(Table *table)
{
    if (table)
        pages_free(table->frames - LEAD_FLOATS, table->bytes + CACHE_LINE_BYTES);
    free(table);
}

double table_matching_position(const Table *from, double position, const Table *to)
{
    double phase = position * from->cycles;
    phase -= floor(phase);
    double matching = (floor(position * to->cycles - phase + 0.5) + phase) / to->cycles;
    return matching - floor(matching);
}

static float compare_fingerprints(const float *a, const float *b)
{
    enum { SUMS = 8 };
    float sums[SUMS] = {0};
    for (int i = 0; i < FINGERPRINT_POINTS; i += SUMS)
        for (int j = 0; j < SUMS; j++)
            sums[j] += a[i + j] * b[i + j];
    float total = 0;
    for (int j = 0; j < SUMS; j++)
        total += sums[j];
    return clamp(total, 0, 1);
}

float table_likeness(const Table *a, const Table *b, float morph)
{
    float first = compare_fingerprints(a->fingerprints[0], b->fingerprints[0]);
    return morph > 0 ? lerp(first, compare_fingerprints(a->fingerprints[1], b->fingerprints[1]), morph)
                     : first;
}
