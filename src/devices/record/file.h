/* A stereo sound file that grows in place. Unlike an atomic save, it keeps what it has when the disk fills
 * or the program is killed, since a performance cannot be rendered again. One thread at a time, and never
 * the audio thread. */
#pragma once

#include <sndfile.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/fault.h"

typedef struct {
    int descriptor;
    SNDFILE *sound;
    bool is_wav;
    sf_count_t frames;
} RecordingFile;

/* Whether the name ends in .wav, for 32-bit float, or in .flac, for 24 bits. */
bool recording_file_has_extension(const char *name);

/* The fault does not name the file. */
bool recording_file_open(RecordingFile *file, const char *path, bool may_replace, uint32_t rate_hz,
                         Fault *fault);

bool recording_file_write(RecordingFile *file, const float *interleaved, uint32_t frames, Fault *fault);

/* Makes the header cover what has been written. */
void recording_file_update_header(RecordingFile *file);

/* Waits for the disk. The file is closed even if it fails. */
bool recording_file_close(RecordingFile *file, Fault *fault);
