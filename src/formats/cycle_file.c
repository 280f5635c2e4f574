#include "formats/cycle_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_CHANNELS = 8, BLOCK_FRAMES = 256, HEADER_BYTES = 12, MAX_CHUNKS = 256 };

/* The other flags of a .wt file tell of looping, the scale of its integers and notes after the samples. None
 * of those matters here. */
enum { WT_IS_SAMPLE = 1, WT_IS_16_BIT = 4 };

typedef struct {
    int file;
    const char *path;
    CycleFile *cycles;
    Fault *fault;
} Reader;

static uint32_t little_endian(const uint8_t *bytes, int count)
{
    uint32_t number = 0;
    while (count-- > 0)
        number = number << 8 | bytes[count];
    return number;
}

static bool make_room(const Reader *reader, long long count)
{
    if (count < MIN_CYCLE_SAMPLES || count > CYCLE_FILE_MAX_SAMPLES)
        return refuse(reader->fault, "'%s' has %lld samples; a wave or a wavetable takes %d to %d",
                      reader->path, count, MIN_CYCLE_SAMPLES, CYCLE_FILE_MAX_SAMPLES);
    reader->cycles->count = (int)count;
    reader->cycles->samples = calloc((size_t)count, sizeof(float));
    return reader->cycles->samples || refuse(reader->fault, "out of memory");
}

static bool refuse_as_cut(const Reader *reader)
{
    return refuse(reader->fault, "'%s' is cut short", reader->path);
}

static bool take_frame_length(const Reader *reader, uint32_t length)
{
    if (length < MIN_CYCLE_SAMPLES || length > (uint32_t)reader->cycles->count)
        return refuse(reader->fault, "'%s' has %d samples, but gives %u as the length of a frame",
                      reader->path, reader->cycles->count, length);
    reader->cycles->frame_length = (int)length;
    return true;
}

/* After "vawt" come the length of a frame, the number of frames, the flags and the samples. */
static bool read_wt(const Reader *reader, const uint8_t *header)
{
    uint32_t length = little_endian(header + 4, 4), flags = little_endian(header + 10, 2);
    if (!make_room(reader, (long long)length * little_endian(header + 8, 2)))
        return false;
    CycleFile *cycles = reader->cycles;
    size_t width = flags & WT_IS_16_BIT ? 2 : 4, size = width * (size_t)cycles->count;
    const uint8_t *bytes = (const uint8_t *)cycles->samples;
    if (pread(reader->file, cycles->samples, size, HEADER_BYTES) != (ssize_t)size)
        return refuse_as_cut(reader);
    for (int i = cycles->count - 1; i >= 0; i--) { /* from the end, as they widen in place */
        uint32_t word = little_endian(bytes + width * (size_t)i, (int)width);
        if (width == 2)
            cycles->samples[i] = (float)(int16_t)word / 32768;
        else
            memcpy(&cycles->samples[i], &word, sizeof word);
    }
    cycles->is_recording = flags & WT_IS_SAMPLE;
    return take_frame_length(reader, length);
}

static bool read_samples(const Reader *reader, SNDFILE *sound, const SF_INFO *info)
{
    if (info->channels > MAX_CHANNELS)
        return refuse(reader->fault, "'%s' has more than %d channels", reader->path, MAX_CHANNELS);
    if (!make_room(reader, info->frames))
        return false;
    for (int done = 0; done < info->frames; done += BLOCK_FRAMES) {
        float block[BLOCK_FRAMES * MAX_CHANNELS];
        int count = info->frames - done < BLOCK_FRAMES ? (int)info->frames - done : BLOCK_FRAMES;
        if (sf_readf_float(sound, block, count) != count)
            return refuse_as_cut(reader);
        for (int i = 0; i < count * info->channels; i++)
            reader->cycles->samples[done + i / info->channels] += block[i] / (float)info->channels;
    }
    return true;
}

static bool read_sound(const Reader *reader)
{
    SF_INFO info = {0};
    SNDFILE *sound = sf_open_fd(reader->file, SFM_READ, &info, SF_FALSE);
    if (!sound)
        return refuse(reader->fault, "cannot read '%s': %s", reader->path, sf_strerror(NULL));
    bool ok = read_samples(reader, sound, &info);
    sf_close(sound);
    return ok;
}

/* Serum's chunk is text, such as "<!>2048 01000000 wavetable". Surge's holds a version and then the length,
 * and u-he's has the length third. Returns 0 for any other chunk. */
static uint32_t frame_length_in(const uint8_t *name, const uint8_t *body)
{
    if (memcmp(name, "srge", 4) == 0)
        return little_endian(body + 4, 4);
    if (memcmp(name, "uhWT", 4) == 0)
        return little_endian(body + 8, 4);
    uint32_t length = 0;
    if (memcmp(name, "clm ", 4) == 0 && memcmp(body, "<!>", 3) == 0)
        for (const uint8_t *digit = body + 3; *digit >= '0' && *digit <= '9'; digit++)
            length = 10 * length + (uint32_t)(*digit - '0');
    return length;
}

/* A file of less than one frame is a single cycle, whatever an editor has left in it. */
static bool read_chunks(const Reader *reader)
{
    uint64_t place = HEADER_BYTES;
    for (int i = 0; i < MAX_CHUNKS && place < CYCLE_FILE_MAX_BYTES; i++) {
        uint8_t head[8], body[13] = {0};
        if (pread(reader->file, head, sizeof head, (off_t)place) != sizeof head)
            break;
        uint64_t size = little_endian(head + 4, 4);
        place += sizeof head;
        if (pread(reader->file, body, size < sizeof body ? (size_t)size : sizeof body - 1, (off_t)place) < 0)
            break;
        uint32_t length = frame_length_in(head, body);
        if (length > 0)
            return length > (uint32_t)reader->cycles->count || take_frame_length(reader, length);
        place += size + size % 2;
    }
    return true;
}

/* libsndfile knows many formats, and is shown only these. */
static bool read_any(const Reader *reader)
{
    struct stat status;
    uint8_t header[HEADER_BYTES];
    if (fstat(reader->file, &status) != 0 || !S_ISREG(status.st_mode))
        return refuse(reader->fault, "'%s' is not a regular file", reader->path);
    if (status.st_size > CYCLE_FILE_MAX_BYTES)
        return refuse(reader->fault, "'%s' is larger than the limit of %d MiB", reader->path,
                      CYCLE_FILE_MAX_BYTES >> 20);
    if (pread(reader->file, header, sizeof header, 0) == sizeof header) {
        if (memcmp(header, "vawt", 4) == 0)
            return read_wt(reader, header);
        if (memcmp(header, "RIFF", 4) == 0 && memcmp(header + 8, "WAVE", 4) == 0)
            return read_sound(reader) && read_chunks(reader);
        if (memcmp(header, "fLaC", 4) == 0 ||
            (memcmp(header, "FORM", 4) == 0 && memcmp(header + 8, "AIF", 3) == 0))
            return read_sound(reader);
    }
    return refuse(reader->fault, "'%s' is not a WAV file, nor AIFF, FLAC or Surge's .wt", reader->path);
}

bool cycle_file_read(const char *path, CycleFile *cycles, Fault *fault)
{
    *cycles = (CycleFile){0};
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (file < 0)
        return refuse(fault, "cannot open '%s': %s", path, strerror(errno));
    bool ok = read_any(&(Reader){file, path, cycles, fault});
    close(file);
    for (int i = 0; ok && i < cycles->count; i++)
        ok = isfinite(cycles->samples[i]) || refuse(fault, "'%s' holds a sample that is not a number", path);
    if (!ok) {
        free(cycles->samples);
        *cycles = (CycleFile){0};
    }
    return ok;
}
