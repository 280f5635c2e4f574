/* Turns a single-cycle WAV file into the settings of a custom wave. Any thread but the audio thread. */
#pragma once

#include "params/params.h"
#include "params/value.h"

/* The row `OSC_...` of the wave that an IS_WAVE_FILE row belongs to. */
static inline ParamAddress wave_file_row(ParamAddress file_row, int row)
{
    return param_beside(file_row, (file_row.item == P_WAVE_1_FILE ? P_WAVE_1_WAVE : P_WAVE_2_WAVE) + row);
}

/* Makes a value for custom_wave. The path is read as by file_path_resolve(). */
bool wave_file_read(const char *path, const char *beside, Value *harmonics, Fault *fault);

/* The same for a name that may come from the network: it can only be a file in the user's folder of waves. */
bool wave_file_read_named(const char *name, Value *harmonics, Fault *fault);
