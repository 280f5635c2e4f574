#include "params/wavetable.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "dsp/random.h"
#include "params/params.h"

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

enum { HEADING_BYTES = 40, DIGIT_BITS = 6 };

Wavetable *wavetable_new(int frames, int harmonics)
{
    Wavetable *table = calloc(1, sizeof *table + 2 * (size_t)frames * (size_t)harmonics * sizeof(int16_t));
    if (table) {
        atomic_init(&table->references, 1);
        table->frames = frames;
        table->harmonics = harmonics;
    }
    return table;
}

Wavetable *wavetable_retain(Wavetable *table)
{
    if (table)
        atomic_fetch_add(&table->references, 1);
    return table;
}

void wavetable_release(Wavetable *table)
{
    if (!table || atomic_fetch_sub(&table->references, 1) > 1)
        return;
    free(table->text);
    free(table);
}

static int part_before(const Wavetable *table, size_t index)
{
    size_t stride = 2 * (size_t)table->harmonics;
    return index < stride ? 0 : table->parts[index - stride];
}

static void take_differences(const Wavetable *table, uint8_t *planes)
{
    size_t count = wavetable_part_count(table);
    for (size_t i = 0; i < count; i++) {
        int change = (int16_t)(table->parts[i] - part_before(table, i));
        unsigned code = (unsigned)(change < 0 ? -2 * change - 1 : 2 * change);
        planes[i] = (uint8_t)code;
        planes[count + i] = (uint8_t)(code >> 8);
    }
}

static void add_up_differences(Wavetable *table, const uint8_t *planes)
{
    size_t count = wavetable_part_count(table);
    for (size_t i = 0; i < count; i++) {
        int code = planes[i] | planes[count + i] << 8;
        table->parts[i] = (int16_t)(part_before(table, i) + (code & 1 ? -(code + 1) / 2 : code / 2));
    }
}

/* Gives the table its text, its hash and its name. */
static bool describe(Wavetable *table, const uint8_t *packed, size_t size)
{
    table->text = malloc(HEADING_BYTES + size * 8 / DIGIT_BITS + 2);
    if (!table->text)
        return false;
    char *out = table->text;
    out += snprintf(out, HEADING_BYTES, "%d frames of %d: ", table->frames, table->harmonics);
    for (size_t bit = 0; bit < 8 * size; bit += DIGIT_BITS) {
        unsigned pair = (unsigned)packed[bit / 8] << 8 | (bit / 8 + 1 < size ? packed[bit / 8 + 1] : 0);
        *out++ = digits[pair >> (16 - DIGIT_BITS - bit % 8) & 63];
    }
    *out = '\0';

    table->hash = random_mix((uint64_t)table->harmonics);
    for (size_t i = 0; i < wavetable_part_count(table); i += 2)
        table->hash = random_mix(table->hash + 1 + (uint16_t)table->parts[i] +
                                 ((uint64_t)(uint16_t)table->parts[i + 1] << 32));
    snprintf(table->name, sizeof table->name, "%d frames, id %016" PRIx64, table->frames, table->hash);
    return true;
}

bool wavetable_seal(Wavetable *table)
{
    uLong size = 2 * wavetable_part_count(table), packed_size = compressBound(size);
    uint8_t *planes = malloc(size + packed_size);
    if (!planes)
        return false;
    take_differences(table, planes);
    bool ok = compress2(planes + size, &packed_size, planes, size, 4) == Z_OK &&
              describe(table, planes + size, packed_size);
    free(planes);
    return ok;
}

/* Blanks and bars are passed over, so that the text may be continued on further lines. Returns 0 for any
 * other stray character. */
static size_t read_digits(const char *text, uint8_t *bytes, size_t capacity)
{
    size_t size = 0;
    unsigned bits = 0, held = 0;
    for (; *text; text++) {
        const char *digit = strchr(digits, *text);
        if (!digit && strchr(" \t|=", *text))
            continue;
        if (!digit || size == capacity)
            return 0;
        bits = (bits & 0xFF) << DIGIT_BITS | (unsigned)(digit - digits);
        held += DIGIT_BITS;
        if (held >= 8) {
            held -= 8;
            bytes[size++] = (uint8_t)(bits >> held);
        }
    }
    return size;
}

static bool unpack(Wavetable *table, const char *data, Fault *fault)
{
    uLong size = 2 * wavetable_part_count(table), capacity = 2 * compressBound(size), unpacked_size = size;
    uint8_t *planes = calloc(size + capacity, 1);
    if (!planes)
        return refuse(fault, "out of memory");
    size_t packed_size = read_digits(data, planes + size, capacity);
    bool is_whole =
        uncompress(planes, &unpacked_size, planes + size, packed_size) == Z_OK && unpacked_size == size;
    if (is_whole)
        add_up_differences(table, planes);
    bool ok = is_whole && describe(table, planes + size, packed_size);
    if (!ok)
        refuse(fault, is_whole ? "out of memory"
                               : "the wavetable's text is damaged or cut short; load its file again");
    free(planes);
    return ok;
}

/* A count and the words after it. Returns what follows, or NULL. */
static const char *read_count(const char *text, const char *words, long *count)
{
    char *end = NULL;
    *count = strtol(text, &end, 10);
    return end > text && strncmp(end, words, strlen(words)) == 0 ? end + strlen(words) : NULL;
}

Wavetable *wavetable_parse(const char *text, Fault *fault)
{
    long frames = 0, harmonics = 0;
    const char *data = read_count(text, " frames of", &frames);
    data = data ? read_count(data, ":", &harmonics) : NULL;
    Wavetable *table = NULL;
    if (!data)
        refuse(fault, "is not a wavetable as Padloom saves one; to load a file, set 'file'");
    else if (frames < MIN_WAVETABLE_FRAMES || frames > MAX_WAVETABLE_FRAMES || harmonics < 1 ||
             harmonics > MAX_HARMONICS)
        refuse(fault, "a wavetable has %d to %d frames of 1 to %d harmonics", MIN_WAVETABLE_FRAMES,
               MAX_WAVETABLE_FRAMES, MAX_HARMONICS);
    else if (!(table = wavetable_new((int)frames, (int)harmonics)))
        refuse(fault, "out of memory");
    else if (unpack(table, data, fault))
        return table;
    wavetable_release(table);
    return NULL;
}
