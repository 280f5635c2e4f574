#include "control/settings/wave_files.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file_path.h"
#include "base/folders.h"
#include "formats/cycle_file.h"

#define AMPLITUDE_STEPS 1e6 /* of the strongest harmonic */
#define PHASE_STEPS 100.0   /* to a degree */
#define SILENCE 1e-7

static const char out_of_memory[] = "out of memory";

/* The amplitude, and the phase from a sine's. A cycle may have any length, so this is a plain sum. */
static double complex harmonic_of(const float *samples, int frames, int n)
{
    double turn_x = cos(2 * M_PI * n / frames), turn_y = sin(2 * M_PI * n / frames);
    double x = 1, y = 0, sines = 0, cosines = 0;
    for (int i = 0; i < frames; i++) {
        sines += samples[i] * y;
        cosines += samples[i] * x;
        double next_x = x * turn_x - y * turn_y;
        y = x * turn_y + y * turn_x;
        x = next_x;
    }
    return 2 * (sines + I * cosines) / frames;
}

/* The numbers are rounded, and end with the last that counts, to keep a saved patch short. */
static bool analyse(const char *path, const float *samples, int frames, Value *value, Fault *fault)
{
    double complex harmonics[MAX_HARMONICS];
    int count = (frames - 1) / 2 < MAX_HARMONICS ? (frames - 1) / 2 : MAX_HARMONICS, kept = 0;
    double strongest = 0;
    for (int i = 0; i < count; i++) {
        harmonics[i] = harmonic_of(samples, frames, i + 1);
        strongest = fmax(strongest, cabs(harmonics[i]));
    }
    if (strongest < SILENCE)
        return refuse(fault, "'%s' is silent", path);
    float numbers[2 * MAX_HARMONICS];
    for (int i = 0; i < count; i++) {
        double amplitude = round(cabs(harmonics[i]) / strongest * AMPLITUDE_STEPS) / AMPLITUDE_STEPS;
        long phase = amplitude > 0 ? lround(carg(harmonics[i]) * 180 / M_PI * PHASE_STEPS) : 0;
        numbers[2 * i] = (float)amplitude;
        numbers[2 * i + 1] = (float)((double)phase / PHASE_STEPS);
        kept = amplitude > 0 ? i + 1 : kept;
    }
    *value = (Value){.list = list_new(numbers, 2 * kept)};
    return value->list || refuse(fault, out_of_memory);
}

bool wave_file_read(const char *path, const char *beside, Value *harmonics, Fault *fault)
{
    char whole[PATH_MAX];
    const char *cause = file_path_resolve(path, beside, whole);
    if (cause)
        return refuse(fault, "'%.200s': %s", path, cause);
    float samples[CYCLE_FILE_MAX_FRAMES];
    int frames = cycle_file_read(whole, samples, fault);
    return frames > 0 && analyse(whole, samples, frames, harmonics, fault);
}

bool wave_file_read_named(const char *name, Value *harmonics, Fault *fault)
{
    if (!name_is_plain(name, fault))
        return false;
    char *folder = user_folder("waves"), *path = NULL;
    if (!folder)
        return refuse(fault, "neither XDG_DATA_HOME nor HOME is set");
    bool has_path = asprintf(&path, "%s/%s", folder, name) >= 0;
    bool ok = has_path ? wave_file_read(path, NULL, harmonics, fault) : refuse(fault, out_of_memory);
    if (has_path)
        free(path);
    free(folder);
    return ok;
}
