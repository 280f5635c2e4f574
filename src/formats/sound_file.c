#include "formats/sound_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

#define WAV_MAX_BYTES (UINT32_MAX - 4096U)

struct SoundWriter {
    FileSave save;
    SNDFILE *file;
    FILE *spool;  /* stands in for a target whose header cannot be written again, such as a pipe */
    FILE *stream; /* the spool, or else the save's own */
    uint64_t frames_left;
    int error; /* the first errno from the stream */
    bool has_frames, has_failed;
};

static int format_for(const char *path)
{
    if (!*file_extension(path) || file_has_extension(path, ".wav"))
        return SF_FORMAT_WAV | SF_FORMAT_FLOAT;
    return file_has_extension(path, ".flac") ? SF_FORMAT_FLAC | SF_FORMAT_PCM_24 : 0;
}

uint64_t sound_file_max_frames(const char *path, int channels)
{
    bool is_wav = (format_for(path) & SF_FORMAT_TYPEMASK) == SF_FORMAT_WAV;
    return is_wav ? WAV_MAX_BYTES / (channels * sizeof(float)) : UINT64_MAX;
}

/* Reports only the first failure, and prefers the system's reason. */
static bool fail(SoundWriter *writer, const char *cause)
{
    if (!writer->has_failed)
        report(writer->save.reporter, writer->save.name, 0, "cannot write: %s",
               writer->error ? strerror(writer->error) : cause);
    writer->has_failed = true;
    return false;
}

/* libsndfile overlooks errors in headers and in FLAC's last block, so its writes pass through here. */
static bool check(SoundWriter *writer, bool ok)
{
    if (!ok && !writer->error)
        writer->error = errno ? errno : EIO;
    return ok;
}

static sf_count_t stream_length(void *user)
{
    struct stat status;
    return fstat(fileno(((SoundWriter *)user)->stream), &status) == 0 ? status.st_size : 0;
}

static sf_count_t stream_tell(void *user)
{
    return ftello(((SoundWriter *)user)->stream);
}

static sf_count_t stream_seek(sf_count_t offset, int whence, void *user)
{
    SoundWriter *writer = user;
    return check(writer, fseeko(writer->stream, offset, whence) == 0) ? stream_tell(writer) : -1;
}

static sf_count_t stream_write(const void *bytes, sf_count_t size, void *user)
{
    SoundWriter *writer = user;
    sf_count_t written = (sf_count_t)fwrite(bytes, 1, size, writer->stream);
    check(writer, written == size);
    return written;
}

static bool open_stream(SoundWriter *writer, SF_INFO *info)
{
    FILE *target = writer->save.stream;
    bool can_rewrite =
        lseek(fileno(target), 0, SEEK_CUR) == 0 && !(fcntl(fileno(target), F_GETFL) & O_APPEND);
    writer->spool = can_rewrite ? NULL : tmpfile();
    writer->stream = can_rewrite ? target : writer->spool;
    if (!check(writer, writer->stream))
        return false;
    setvbuf(writer->stream, NULL, _IONBF, 0); /* so that each write shows its own error */
    SF_VIRTUAL_IO calls = {stream_length, stream_seek, NULL, stream_write, stream_tell};
    writer->file = sf_open_virtual(&calls, SFM_WRITE, info, writer);
    return writer->file;
}

static void send_spool(SoundWriter *writer)
{
    char block[BUFSIZ];
    bool ok = fseeko(writer->stream, 0, SEEK_SET) == 0;
    while (ok && !feof(writer->stream)) {
        size_t size = fread(block, 1, sizeof block, writer->stream);
        ok = !ferror(writer->stream) && fwrite(block, 1, size, writer->save.stream) == size;
    }
    check(writer, ok);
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
    if (file_save_begin(&writer->save, path, reporter) && !open_stream(writer, &info))
        fail(writer, sf_strerror(NULL));
    if (!writer->file) {
        sound_writer_abort(writer);
        return NULL;
    }
    bool is_wav = (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_WAV;
    writer->frames_left = sound_file_max_frames(path, channels);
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
    writer->has_frames |= frames > 0;
    return sf_writef_float(writer->file, interleaved, (sf_count_t)frames) == (sf_count_t)frames ||
           fail(writer, sf_strerror(writer->file));
}

bool sound_writer_finish(SoundWriter *writer)
{
    if (!writer->has_frames) /* FLAC's header otherwise waits for the first frame. */
        sf_command(writer->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    int error = sf_close(writer->file);
    writer->file = NULL;
    if (!error && !writer->error && !writer->has_failed && writer->spool)
        send_spool(writer);
    if (error || writer->error)
        fail(writer, sf_error_number(error));
    bool ok = !writer->has_failed && file_save_commit(&writer->save);
    sound_writer_abort(writer);
    return ok;
}

void sound_writer_abort(SoundWriter *writer)
{
    if (writer->file)
        sf_close(writer->file);
    if (writer->spool)
        fclose(writer->spool);
    file_save_abort(&writer->save);
    free(writer);
}
