#include "formats/sound_file.h"

#include <math.h>
#include <sndfile.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/spelling.h"

#define WAV_MAX_BYTES (UINT32_MAX - 4096U)

struct SoundWriter {
    FileSave save;
    SNDFILE *file;
    uint64_t frames_left;
};

static int format_for(const char *path)
{
    const char *extension = strrchr(path, '.');
    if (!extension || strchr(extension, '/') || spelling_is_same(extension, ".wav"))
        return SF_FORMAT_WAV | SF_FORMAT_FLOAT;
    return spelling_is_same(extension, ".flac") ? SF_FORMAT_FLAC | SF_FORMAT_PCM_24 : 0;
}

static bool fail(const SoundWriter *writer, const char *cause)
{
    report(writer->save.reporter, writer->save.name, 0, "cannot write: %s", cause);
    return false;
}

SoundWriter *sound_writer_open(const char *path, int rate_hz, int channels, const Reporter *reporter)
{
    SF_INFO info = {.samplerate = rate_hz, .channels = channels, .format = format_for(path)};
    SoundWriter *writer = info.format ? calloc(1, sizeof *writer) : NULL;
    if (!writer) {
        report(reporter, path, 0,
               info.format ? "out of memory" : "a sound file's name ends in .wav or .flac");
        return NULL;
    }
    if (file_save_begin(&writer->save, path, reporter)) {
        writer->file = sf_open_fd(fileno(writer->save.stream), SFM_WRITE, &info, SF_FALSE);
        if (!writer->file)
            fail(writer, sf_strerror(NULL));
    }
    if (!writer->file) {
        sound_writer_abort(writer);
        return NULL;
    }
    bool is_wav = (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_WAV;
    writer->frames_left = is_wav ? WAV_MAX_BYTES / (channels * sizeof(float)) : UINT64_MAX;
    sf_command(writer->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE); /* It holds the time of day. */
    sf_command(writer->file, SFC_SET_CLIPPING, NULL, !is_wav);
    return writer;
}

void sound_writer_set_loop(SoundWriter *writer, double key, size_t frames)
{
    long cents = lround(100 * fmin(fmax(key, 0), 127));
    SF_INSTRUMENT instrument = {.gain = 1,
                                .basenote = (char)(cents / 100),
                                .detune = (char)(cents % 100),
                                .velocity_hi = 127,
                                .key_hi = 127,
                                .loop_count = 1,
                                .loops = {{SF_LOOP_FORWARD, 0, (uint32_t)frames, 0}}};
    sf_command(writer->file, SFC_SET_INSTRUMENT, &instrument, sizeof instrument);
}

bool sound_writer_write(SoundWriter *writer, const float *interleaved, size_t frames)
{
    if (frames > writer->frames_left)
        return fail(writer, "a WAV file holds at most 4 GiB; use .flac");
    writer->frames_left -= frames;
    return sf_writef_float(writer->file, interleaved, (sf_count_t)frames) == (sf_count_t)frames ||
           fail(writer, sf_strerror(writer->file));
}

bool sound_writer_finish(SoundWriter *writer)
{
    int error = sf_close(writer->file);
    writer->file = NULL;
    bool ok = error ? fail(writer, sf_error_number(error)) : file_save_commit(&writer->save);
    sound_writer_abort(writer);
    return ok;
}

void sound_writer_abort(SoundWriter *writer)
{
    if (writer->file)
        sf_close(writer->file);
    file_save_abort(&writer->save);
    free(writer);
}
