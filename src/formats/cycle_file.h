/* Reads a WAV file that holds one cycle of a wave. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"

enum { CYCLE_FILE_MAX_BYTES = 1 << 20, CYCLE_FILE_MIN_FRAMES = 4, CYCLE_FILE_MAX_FRAMES = 8192 };

/* The channels are averaged. Returns the number of frames, or 0 with a fault that names the file. */
int cycle_file_read(const char *path, float samples[CYCLE_FILE_MAX_FRAMES], Fault *fault);
