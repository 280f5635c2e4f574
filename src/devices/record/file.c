#include "devices/record/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/file_moves.h"

enum { STEREO = 2 };

bool recording_file_has_extension(const char *name)
{
    return file_has_extension(name, ".wav") || file_has_extension(name, ".flac");
}

static bool open_descriptor(RecordingFile *file, const char *path, bool may_replace, Fault *fault)
{
    /* A pipe or a device could hold up the exit for good. */
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return refuse(fault, "it is not an ordinary file");
    file->descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC | (may_replace ? O_TRUNC : O_EXCL), 0666);
    return file->descriptor >= 0 ||
           refuse(fault, "%s", errno == EEXIST ? "it exists already" : strerror(errno));
}

bool recording_file_open(RecordingFile *file, const char *path, bool may_replace, uint32_t rate_hz,
                         Fault *fault)
{
    *file = (RecordingFile){.is_wav = file_has_extension(path, ".wav")};
    if (!recording_file_has_extension(path))
        return refuse(fault, "a recording's name ends in .wav or .flac");
    if (!open_descriptor(file, path, may_replace, fault))
        return false;
    file_claim(file->descriptor);
    SF_INFO info = {.samplerate = (int)rate_hz,
                    .channels = STEREO,
                    .format =
                        file->is_wav ? SF_FORMAT_RF64 | SF_FORMAT_FLOAT : SF_FORMAT_FLAC | SF_FORMAT_PCM_24};
    file->sound = sf_open_fd(file->descriptor, SFM_WRITE, &info, SF_FALSE);
    if (!file->sound) {
        close(file->descriptor);
        if (!may_replace)
            unlink(path);
        return refuse(fault, "%s", sf_strerror(NULL));
    }
    /* Downgraded, RF64 is plain WAV until it passes 4 GiB. */
    sf_command(file->sound, file->is_wav ? SFC_RF64_AUTO_DOWNGRADE : SFC_SET_CLIPPING, NULL, SF_TRUE);
    sf_command(file->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
    return true;
}

bool recording_file_write(RecordingFile *file, const float *interleaved, uint32_t frames, Fault *fault)
{
    errno = 0;
    if (sf_writef_float(file->sound, interleaved, frames) == frames) {
        file->frames += frames;
        return true;
    }
    refuse(fault, "%s", errno ? strerror(errno) : sf_strerror(file->sound));
    if (file->is_wav) /* The write may have stopped within a frame. */
        sf_command(file->sound, SFC_FILE_TRUNCATE, &file->frames, sizeof file->frames);
    return false;
}

void recording_file_update_header(RecordingFile *file)
{
    if (file->is_wav) /* FLAC can be read without knowing its length. */
        sf_command(file->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
}

bool recording_file_close(RecordingFile *file, Fault *fault)
{
    int error = sf_close(file->sound);
    bool ok = error == 0 || refuse(fault, "%s", sf_error_number(error));
    ok = ok && (fsync(file->descriptor) == 0 || refuse(fault, "%s", strerror(errno)));
    close(file->descriptor);
    return ok;
}
