/* Turns a file of one cycle, or of a wavetable, into the settings of a custom wave. Any thread but the audio
 * thread. */
#pragma once

#include "params/params.h"
#include "params/value.h"

/* Takes any row of a wave source's first or second wave, and the wanted row of its first. */
static inline ParamAddress wave_row(ParamAddress beside, int first_row)
{
    return param_beside(beside,
                        first_row + (beside.item < P_WAVE_2_WAVE ? 0 : P_WAVE_2_WAVE - P_WAVE_1_WAVE));
}

typedef struct {
    int row; /* P_WAVE_1_CUSTOM_WAVE or P_WAVE_1_TABLE */
    Value value;
    Fault warning; /* may be empty */
} WaveFile;

/* The path is read as by file_path_resolve(). `frame_length` is the setting of that name. */
bool wave_file_read(const char *path, const char *beside, int frame_length, WaveFile *wave, Fault *fault);

/* The same for a name that may come from the network: it can only be a file in the user's folder of waves. */
bool wave_file_read_named(const char *name, int frame_length, WaveFile *wave, Fault *fault);

/* Whether it holds one cycle or a wavetable, rather than a recording. */
bool wave_file_is_likely(const char *path);

/* Whether some frame length would let the file be played. If so, the fault is a warning, or empty. */
bool wave_file_check(const char *path, Fault *fault);
