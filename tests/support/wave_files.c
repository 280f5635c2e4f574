#include "support/wave_files.h"

#include <sndfile.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "support/player.h"

static double sample_at(Frames frames, int index)
{
    return frames.shape(index / frames.length, (double)(index % frames.length) / frames.length);
}

static void put(FILE *file, uint32_t number, int bytes)
{
    for (int i = 0; i < bytes; i++)
        fputc((int)(number >> 8 * i & 255), file);
}

const char *write_sound(const char *name, Frames frames, int format)
{
    const char *path = scratch_file(name, NULL);
    SNDFILE *file =
        sf_open(path, SFM_WRITE, &(SF_INFO){.samplerate = 44100, .channels = 1, .format = format});
    assert_non_null(file);
    double block[1024];
    for (int i = 0, count = frames.frames * frames.length; i < count; i++) {
        block[i % 1024] = sample_at(frames, i);
        if (i % 1024 == 1023 || i == count - 1)
            sf_write_double(file, block, i % 1024 + 1);
    }
    sf_close(file);
    return path;
}

const char *write_chunked(const char *name, Frames frames, const char id[4], const void *body, size_t size)
{
    const char *path = write_sound(name, frames, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    FILE *file = fopen(path, "r+");
    assert_true(file && fseek(file, 0, SEEK_END) == 0);
    fwrite("JUNK\1\0\0\0\0", 1, 10, file);
    fwrite(id, 1, 4, file);
    put(file, (uint32_t)size, 4);
    fwrite(body, 1, size, file);
    put(file, 0, (int)(size % 2));
    long end = ftell(file);
    assert_int_equal(fseek(file, 4, SEEK_SET), 0);
    put(file, (uint32_t)end - 8, 4);
    fclose(file);
    return path;
}

const char *write_serum(const char *name, Frames frames)
{
    char text[40];
    snprintf(text, sizeof text, "<!>%d 10000000 wavetable", frames.length);
    return write_chunked(name, frames, "clm ", text, strlen(text));
}

const char *write_wt(const char *name, Frames frames, int flags)
{
    const char *path = scratch_file(name, NULL);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs("vawt", file);
    put(file, frames.length, 4);
    put(file, frames.frames, 2);
    put(file, flags, 2);
    for (int i = 0; i < frames.frames * frames.length; i++) {
        union {
            float real;
            uint32_t bits;
        } sample = {(float)sample_at(frames, i)};
        if (flags & 4)
            put(file, (uint32_t)(int)(sample.real * (flags & 8 ? 32767.0F : 16384.0F)), 2);
        else
            put(file, sample.bits, 4);
    }
    if (flags & 16)
        fwrite("<wtmeta/>", 1, 10, file);
    fclose(file);
    return path;
}
