#include "formats/clip_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_SAMPLES = 16384, MOST_FILE_CHANNELS = 1024 };

#define LOUDEST_SAMPLE 1e10F /* Some programs save floats on the scale of integers. */

typedef struct {
    SNDFILE *sound;
    SF_INFO info;
    int kept[CLIP_MAX_CHANNELS];
    double energies[MOST_FILE_CHANNELS];
    float block[BLOCK_SAMPLES];
} Reader;

bool clip_new(Clip *recording, int channels, size_t frames, double rate_hz)
{
    *recording = (Clip){.channels = channels, .frames = frames, .rate_hz = rate_hz};
    for (int channel = 0; channel < channels; channel++) {
        recording->samples[channel] = calloc(frames + 1, sizeof(float));
        if (!recording->samples[channel]) {
            clip_free(recording);
            return false;
        }
    }
    return true;
}

void clip_free(Clip *recording)
{
    for (int channel = 0; channel < CLIP_MAX_CHANNELS; channel++) {
        free(recording->samples[channel]);
        recording->samples[channel] = NULL;
    }
    recording->frames = 0;
}

static size_t most_frames(const SF_INFO *info)
{
    size_t rate_hz = (size_t)info->samplerate;
    return rate_hz * (rate_hz * CLIP_MAX_S > CLIP_MAX_FRAMES ? CLIP_MAX_FRAMES / rate_hz : CLIP_MAX_S);
}

static bool check_length(const SF_INFO *info, uint64_t frames, Fault *fault)
{
    return frames <= most_frames(info) ||
           refuse(fault, "is longer than the limit of %zu s; cut out the note that you want",
                  most_frames(info) / (size_t)info->samplerate);
}

static bool check_shape(const SF_INFO *info, Fault *fault)
{
    if (info->samplerate < CLIP_MIN_RATE_HZ || info->samplerate > CLIP_MAX_RATE_HZ)
        return refuse(fault, "has a sample rate of %d Hz; the range is %d to %d", info->samplerate,
                      CLIP_MIN_RATE_HZ, CLIP_MAX_RATE_HZ);
    if (info->channels > MOST_FILE_CHANNELS)
        return refuse(fault, "has more than %d channels", MOST_FILE_CHANNELS);
    return info->frames > 0 || refuse(fault, "holds no sound");
}

/* A file that ends early gives what it has. */
static bool read_through(Reader *reader, Clip *recording, Fault *fault)
{
    int channels = reader->info.channels;
    size_t done = 0;
    while (done < recording->frames) {
        size_t wanted = BLOCK_SAMPLES / channels, left = recording->frames - done;
        sf_count_t count =
            sf_readf_float(reader->sound, reader->block, (sf_count_t)(wanted < left ? wanted : left));
        if (count <= 0)
            break;
        for (const float *frame = reader->block; frame < reader->block + count * channels;
             frame += channels) {
            for (int channel = 0; channel < channels; channel++) {
                if (!(fabsf(frame[channel]) <= LOUDEST_SAMPLE))
                    return refuse(
                        fault, "holds a sample that is not a number, or is far too loud, at frame %zu", done);
                reader->energies[channel] += (double)frame[channel] * frame[channel];
            }
            for (int channel = 0; channel < recording->channels; channel++)
                recording->samples[channel][done] = frame[reader->kept[channel]];
            done++;
        }
    }
    recording->frames = done;
    return done > 0 || refuse(fault, "is cut short, and holds no sound");
}

/* Returns whether others than the first two were chosen. */
static bool choose_channels(Reader *reader)
{
    for (int place = 0; place < CLIP_MAX_CHANNELS; place++) {
        int *best = &reader->kept[place];
        for (int channel = 0; channel < reader->info.channels; channel++)
            *best = reader->energies[channel] > reader->energies[*best] ? channel : *best;
        reader->energies[*best] = -1;
    }
    return reader->kept[0] + reader->kept[1] != 1;
}

static bool read_sound(Reader *reader, Clip *recording, Fault *fault)
{
    const SF_INFO *info = &reader->info;
    bool has_length = info->frames != SF_COUNT_MAX; /* A file that was written to a pipe may have none. */
    if (!check_shape(info, fault) || (has_length && !check_length(info, (uint64_t)info->frames, fault)))
        return false;
    if (!clip_new(recording, info->channels > 1 ? 2 : 1,
                  has_length ? (size_t)info->frames : most_frames(info) + 1, info->samplerate))
        return refuse(fault, "out of memory");
    reader->kept[1] = 1;
    if (!read_through(reader, recording, fault) || !check_length(info, recording->frames, fault))
        return false;
    if (info->channels > CLIP_MAX_CHANNELS && choose_channels(reader) &&
        sf_seek(reader->sound, 0, SEEK_SET) == 0)
        return read_through(reader, recording, fault);
    return true;
}

static bool read_file(int file, Clip *recording, Fault *fault)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return refuse(fault, "is not a regular file");
    if (status.st_size > CLIP_MAX_BYTES)
        return refuse(fault, "is larger than the limit of %d MiB", CLIP_MAX_BYTES >> 20);
    if (status.st_size == 0)
        return refuse(fault, "is empty");
    Reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return refuse(fault, "out of memory");
    reader->sound = sf_open_fd(file, SFM_READ, &reader->info, SF_FALSE);
    bool ok = reader->sound ? read_sound(reader, recording, fault)
                            : refuse(fault, "cannot be read as WAV, AIFF, FLAC, Ogg, MP3 or other sound: %s",
                                     sf_strerror(NULL));
    if (reader->sound)
        sf_close(reader->sound);
    free(reader);
    return ok;
}

bool clip_read(const char *path, Clip *recording, const Reporter *reporter)
{
    *recording = (Clip){0};
    Fault fault;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    bool ok =
        file >= 0 ? read_file(file, recording, &fault) : refuse(&fault, "cannot open: %s", strerror(errno));
    if (file >= 0)
        close(file);
    if (!ok) {
        report(reporter, path, 0, "%s", fault.text);
        clip_free(recording);
    }
    return ok;
}
