#include "formats/cycle_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_CHANNELS = 8 };

/* libsndfile knows many formats, and is shown only this one. */
static bool check_file(int file, const char *path, Fault *fault)
{
    struct stat status;
    char header[12];
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return refuse(fault, "'%s' is not a regular file", path);
    if (status.st_size > CYCLE_FILE_MAX_BYTES)
        return refuse(fault, "'%s' is larger than the limit of %d MiB", path, CYCLE_FILE_MAX_BYTES >> 20);
    return (pread(file, header, sizeof header, 0) == sizeof header && memcmp(header, "RIFF", 4) == 0 &&
            memcmp(header + 8, "WAVE", 4) == 0) ||
           refuse(fault, "'%s' is not a WAV file", path);
}

static bool read_frames(SNDFILE *sound, const SF_INFO *info, const char *path, float *samples, Fault *fault)
{
    if (info->frames < CYCLE_FILE_MIN_FRAMES || info->frames > CYCLE_FILE_MAX_FRAMES)
        return refuse(fault, "'%s' has %lld frames; one cycle takes %d to %d", path, (long long)info->frames,
                      CYCLE_FILE_MIN_FRAMES, CYCLE_FILE_MAX_FRAMES);
    if (info->channels > MAX_CHANNELS)
        return refuse(fault, "'%s' has more than %d channels", path, MAX_CHANNELS);
    for (int i = 0; i < info->frames; i++) {
        float frame[MAX_CHANNELS];
        if (sf_readf_float(sound, frame, 1) != 1)
            return refuse(fault, "'%s' is cut short", path);
        samples[i] = 0;
        for (int channel = 0; channel < info->channels; channel++)
            samples[i] += frame[channel] / (float)info->channels;
        if (!isfinite(samples[i]))
            return refuse(fault, "'%s' holds a sample that is not a number", path);
    }
    return true;
}

int cycle_file_read(const char *path, float samples[CYCLE_FILE_MAX_FRAMES], Fault *fault)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (file < 0)
        return refuse(fault, "cannot open '%s': %s", path, strerror(errno));
    SF_INFO info = {0};
    bool ok = check_file(file, path, fault);
    SNDFILE *sound = ok ? sf_open_fd(file, SFM_READ, &info, SF_FALSE) : NULL;
    if (ok && !sound)
        ok = refuse(fault, "cannot read '%s': %s", path, sf_strerror(NULL));
    if (sound) {
        ok = read_frames(sound, &info, path, samples, fault);
        sf_close(sound);
    }
    close(file);
    return ok ? (int)info.frames : 0;
}
