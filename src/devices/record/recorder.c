#include "devices/record/recorder.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/folders.h"
#include "devices/record/file.h"
#include "devices/record/recording.h"

/* The limit on recordings bounds the memory and threads that a slow disk can tie up. */
enum { MOST_RECORDINGS = 8, MOST_NAMES_A_SECOND = 1000, DATE_BYTES = 32 };

struct Recorder {
    const char *folder;
    const Reporter *reporter;
    _Atomic uint32_t rate_hz;
    atomic_bool is_freewheeling;
    Recording *recordings[MOST_RECORDINGS]; /* The running one, and those still being written. */
    _Atomic(Recording *) running;

    /* Audio sets it before reading `running`. Once it is seen clear, audio holds no recording that has
     * stopped. */
    atomic_bool capturing;
};

Recorder *recorder_new(const char *folder, uint32_t rate_hz, const Reporter *reporter)
{
    Recorder *recorder = calloc(1, sizeof *recorder);
    if (recorder) {
        recorder->folder = folder;
        recorder->reporter = reporter;
        atomic_init(&recorder->rate_hz, rate_hz);
    }
    return recorder;
}

void recorder_free(Recorder *recorder)
{
    for (int i = 0; recorder && i < MOST_RECORDINGS; i++)
        if (recorder->recordings[i])
            recording_free(recorder->recordings[i], recorder->reporter);
    free(recorder);
}

void recorder_set_rate(Recorder *recorder, uint32_t rate_hz)
{
    atomic_store(&recorder->rate_hz, rate_hz);
}

static bool start(Recorder *recorder, const char *path, bool may_replace, Fault *fault)
{
    if (recorder_path(recorder))
        return refuse(fault, "already recording to %s", recorder_path(recorder));
    int slot = 0;
    while (slot < MOST_RECORDINGS && recorder->recordings[slot])
        slot++;
    if (slot == MOST_RECORDINGS)
        return refuse(fault, "cannot record yet: %d recordings are still being written", MOST_RECORDINGS);
    Fault cause;
    recorder->recordings[slot] = recording_new(path, may_replace, atomic_load(&recorder->rate_hz), &cause);
    if (!recorder->recordings[slot])
        return refuse(fault, "cannot record to %s: %s", path, cause.text);
    atomic_store(&recorder->running, recorder->recordings[slot]);
    return true;
}

static bool path_for_name(char path[PATH_MAX], const char *folder, const char *name)
{
    return snprintf(path, PATH_MAX, "%s/%s%s", folder, name,
                    recording_file_has_extension(name) ? "" : ".wav") < PATH_MAX;
}

static bool path_for_now(char path[PATH_MAX], const char *folder)
{
    char date[DATE_BYTES];
    time_t now = time(NULL);
    struct tm local = {0};
    localtime_r(&now, &local);
    strftime(date, sizeof date, "%Y-%m-%d_%H-%M-%S", &local);
    bool fits = path_for_name(path, folder, date);
    for (int number = 2; fits && number <= MOST_NAMES_A_SECOND && access(path, F_OK) == 0; number++)
        fits = snprintf(path, PATH_MAX, "%s/%s_%d.wav", folder, date, number) < PATH_MAX;
    return fits;
}

static void keep_as_fault(void *fault, const PadloomReport *message)
{
    refuse(fault, "%s", message->text);
}

static bool start_in(Recorder *recorder, const char *folder, const char *name, Fault *fault)
{
    char path[PATH_MAX];
    if (!(name ? path_for_name(path, folder, name) : path_for_now(path, folder)))
        return refuse(fault, "cannot record: the path is too long");
    return file_make_folder(folder, &(Reporter){keep_as_fault, fault}) && start(recorder, path, false, fault);
}

bool recorder_start(Recorder *recorder, const char *name, Fault *fault)
{
    if (name && !name[0])
        name = NULL;
    if (name && !name_is_plain(name, fault))
        return false;
    if (recorder->folder)
        return start_in(recorder, recorder->folder, name, fault);
    char *folder = user_folder("recordings");
    bool started = folder ? start_in(recorder, folder, name, fault)
                          : refuse(fault, "cannot record: there is no home folder, and no --record-dir");
    free(folder);
    return started;
}

bool recorder_start_file(Recorder *recorder, const char *path, Fault *fault)
{
    return start(recorder, path, true, fault);
}

void recorder_stop(Recorder *recorder)
{
    atomic_store(&recorder->running, NULL);
}

const char *recorder_path(const Recorder *recorder)
{
    const Recording *running = atomic_load(&recorder->running);
    return running ? recording_path(running) : NULL;
}

void recorder_poll(Recorder *recorder)
{
    Recording *running = atomic_load(&recorder->running);
    if (running && recording_is_cut_short(running)) {
        recorder_stop(recorder);
        running = NULL;
    }
    if (atomic_load(&recorder->capturing))
        return;
    for (int i = 0; i < MOST_RECORDINGS; i++) {
        Recording *recording = recorder->recordings[i];
        if (!recording || recording == running)
            continue;
        recording_finish(recording);
        if (recording_is_finished(recording)) {
            recording_free(recording, recorder->reporter);
            recorder->recordings[i] = NULL;
        }
    }
}

void recorder_set_freewheeling(Recorder *recorder, bool is_freewheeling)
{
    atomic_store(&recorder->is_freewheeling, is_freewheeling);
}

void recorder_capture(Recorder *recorder, const float *left, const float *right, uint32_t frames,
                      uint32_t rate_hz)
{
    atomic_store(&recorder->rate_hz, rate_hz);
    atomic_store(&recorder->capturing, true);
    Recording *running = atomic_load(&recorder->running);
    if (running)
        recording_capture(running, left, right, frames, rate_hz, &recorder->is_freewheeling);
    atomic_store(&recorder->capturing, false);
}
