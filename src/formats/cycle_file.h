/* Reads a file of one cycle of a wave, or of many: WAV, AIFF, FLAC, or Surge's .wt. Any thread but the audio
 * thread. */
#pragma once

#include "base/fault.h"

enum {
    CYCLE_FILE_MAX_BYTES = 16 << 20,
    CYCLE_FILE_MAX_SAMPLES = 1 << 20,
    MIN_CYCLE_SAMPLES = 4,
};

typedef struct {
    float *samples; /* the channels' mean; the caller frees them */
    int count;
    int frame_length;  /* where the file gives one, which is then at most `count`; else 0 */
    bool is_recording; /* the file says that its frames are the pieces of one sound */
} CycleFile;

/* The fault names the file, and leaves nothing to free. */
bool cycle_file_read(const char *path, CycleFile *cycles, Fault *fault);
