#include "control/settings/wave_files.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file_path.h"
#include "base/folders.h"
#include "control/settings/wave_frames.h"
#include "formats/cycle_file.h"

enum { MAX_CYCLE_SAMPLES = 8192 };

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

static bool take_frames(const char *path, const CycleFile *file, int length, WaveFile *wave, Fault *fault)
{
    int frames = file->count / length;
    if (length < MIN_CYCLE_SAMPLES || length > MAX_FRAME_LENGTH || frames > MAX_WAVETABLE_FRAMES)
        return refuse(fault,
                      "'%s' has %d frames of %d samples; a wavetable takes up to %d frames of %d to %d", path,
                      frames, length, MAX_WAVETABLE_FRAMES, MIN_CYCLE_SAMPLES, MAX_FRAME_LENGTH);
    Fault cause;
    Wavetable *table = wave_frames_analyse(file->samples, frames, length, &cause);
    if (!table)
        return refuse(fault, "'%s' %s", path, cause.text);
    wave->row = P_WAVE_1_TABLE;
    bool ok = value_from_wavetable(table, &wave->value) || refuse(fault, out_of_memory);
    wavetable_release(table);
    return ok;
}

/* For a file whose frames have no given length. One that could be a single cycle is always read as that. */
static int guess_length(const char *path, const CycleFile *file, Fault *warning)
{
    int guess = wave_frames_guess_length(file->samples, file->count);
    if (guess == 0)
        return file->count;
    if (file->count > MAX_CYCLE_SAMPLES) {
        refuse(warning,
               "'%s' does not say how long its frames are, and is read as %d of %d samples; "
               "frame_length can give another length",
               path, file->count / guess, guess);
        return guess;
    }
    refuse(warning,
           "'%s' is read as one cycle, but looks like a wavetable of %d frames; "
           "to play it as that, set frame_length to %d before the file",
           path, file->count / guess, guess);
    return file->count;
}

static bool take_file(const char *path, const CycleFile *file, int frame_length, WaveFile *wave, Fault *fault)
{
    *wave = (WaveFile){.row = P_WAVE_1_CUSTOM_WAVE};
    int length = file->frame_length;
    if (length == 0 && frame_length > 0) {
        length = frame_length < file->count ? frame_length : file->count;
        if (file->count % length != 0)
            return refuse(fault, "'%s' has %d samples, which frame_length, %d, does not divide", path,
                          file->count, length);
    } else if (length == 0) {
        length = guess_length(path, file, &wave->warning);
    } else if (file->count % length != 0) {
        refuse(&wave->warning, "'%s' ends within a frame, which is left out", path);
    } else if (file->is_recording) {
        refuse(&wave->warning,
               "'%s' is marked as a sample; its pieces are played as the frames of a wavetable", path);
    }
    if (file->count / length >= MIN_WAVETABLE_FRAMES)
        return take_frames(path, file, length, wave, fault);
    if (length > MAX_CYCLE_SAMPLES)
        return refuse(fault,
                      "'%s' has %d samples, and one cycle takes %d to %d; if it is a wavetable, set "
                      "frame_length before the file",
                      path, length, MIN_CYCLE_SAMPLES, MAX_CYCLE_SAMPLES);
    return analyse(path, file->samples, length, &wave->value, fault);
}

bool wave_file_read(const char *path, const char *beside, int frame_length, WaveFile *wave, Fault *fault)
{
    char whole[PATH_MAX];
    const char *cause = file_path_resolve(path, beside, whole);
    if (cause)
        return refuse(fault, "'%.200s': %s", path, cause);
    CycleFile file;
    bool ok = cycle_file_read(whole, &file, fault) && take_file(whole, &file, frame_length, wave, fault);
    free(file.samples);
    return ok;
}

static bool can_be_cut(int count)
{
    for (int frames = MIN_WAVETABLE_FRAMES; frames <= MAX_WAVETABLE_FRAMES; frames++)
        if (count % frames == 0 && count / frames <= MAX_FRAME_LENGTH)
            return true;
    return false;
}

bool wave_file_check(const char *path, Fault *fault)
{
    CycleFile file;
    WaveFile wave;
    if (!cycle_file_read(path, &file, fault))
        return false;
    bool is_taken = take_file(path, &file, 0, &wave, fault);
    if (is_taken) {
        *fault = wave.warning;
        value_free(&wave.value);
    }
    free(file.samples);
    return is_taken || (file.frame_length == 0 && file.count > MAX_CYCLE_SAMPLES && can_be_cut(file.count));
}

/* A steady note also consists of cycles, but seldom of just so many as a table may have. */
bool wave_file_is_likely(const char *path)
{
    CycleFile file;
    if (!cycle_file_read(path, &file, &(Fault){""}))
        return false;
    int length = file.frame_length > 0 || file.count <= MAX_CYCLE_SAMPLES
                     ? file.count
                     : wave_frames_guess_length(file.samples, file.count);
    free(file.samples);
    return length > 0 && file.count % length == 0 && file.count / length <= MAX_WAVETABLE_FRAMES;
}

bool wave_file_read_named(const char *name, int frame_length, WaveFile *wave, Fault *fault)
{
    if (!name_is_plain(name, fault))
        return false;
    char *folder = user_folder("waves"), *path = NULL;
    if (!folder)
        return refuse(fault, "neither XDG_DATA_HOME nor HOME is set");
    bool has_path = asprintf(&path, "%s/%s", folder, name) >= 0;
    bool ok = has_path ? wave_file_read(path, NULL, frame_length, wave, fault) : refuse(fault, out_of_memory);
    if (has_path)
        free(path);
    free(folder);
    return ok;
}
