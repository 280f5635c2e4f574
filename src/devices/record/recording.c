#include "devices/record/recording.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/ring.h"
#include "base/worker.h"
#include "devices/record/file.h"

enum { LEFT, RIGHT, STEREO, CHUNK_FRAMES = 256, WRITE_INTERVAL_NS = 20 * NS_PER_MS };

typedef enum { NOT_CUT, CUT_BY_OVERRUN, CUT_BY_RATE, CUT_BY_DISK } Cut;

typedef struct {
    float samples[CHUNK_FRAMES][STEREO];
} Chunk;

struct Recording {
    char *path;
    uint32_t rate_hz;
    Ring ring;
    Worker worker;
    _Atomic Cut cut;
    atomic_bool finishing;
    atomic_bool finished;

    /* The audio thread's until `finishing`, and then the writer's. */
    Chunk filling;
    uint32_t filled_frames;

    /* The writer's until it has been joined. */
    RecordingFile file;
    bool disk_failed;
    Fault disk_fault;
};

static bool push_chunk(Recording *recording, const atomic_bool *may_wait)
{
    while (!ring_push(&recording->ring, &recording->filling)) {
        if (!atomic_load(may_wait))
            return false;
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    }
    return true;
}

void recording_capture(Recording *recording, const float *left, const float *right, uint32_t frames,
                       uint32_t rate_hz, const atomic_bool *may_wait)
{
    if (recording_is_cut_short(recording))
        return;
    if (rate_hz != recording->rate_hz) {
        atomic_store(&recording->cut, CUT_BY_RATE);
        return;
    }
    for (uint32_t i = 0; i < frames; i++) {
        recording->filling.samples[recording->filled_frames][LEFT] = left[i];
        recording->filling.samples[recording->filled_frames][RIGHT] = right[i];
        if (++recording->filled_frames < CHUNK_FRAMES)
            continue;
        if (!push_chunk(recording, may_wait)) {
            atomic_store(&recording->cut, CUT_BY_OVERRUN);
            return;
        }
        recording->filled_frames = 0;
    }
}

static void write_chunk(Recording *recording, const Chunk *chunk, uint32_t frames)
{
    if (recording->disk_failed ||
        recording_file_write(&recording->file, chunk->samples[0], frames, &recording->disk_fault))
        return;
    recording->disk_failed = true;
    atomic_store(&recording->cut, CUT_BY_DISK);
}

static void write_ring(Recording *recording)
{
    for (const Chunk *chunk = ring_peek(&recording->ring); chunk; chunk = ring_peek(&recording->ring)) {
        write_chunk(recording, chunk, CHUNK_FRAMES);
        ring_drop(&recording->ring);
    }
}

/* The recording's own thread. It polls, because the audio thread wakes nobody. */
static void run(void *user)
{
    Recording *recording = user;
    while (!atomic_load(&recording->finishing)) {
        write_ring(recording);
        recording_file_update_header(&recording->file);
        clock_sleep_until(clock_now_ns() + WRITE_INTERVAL_NS);
    }
    write_ring(recording);
    write_chunk(recording, &recording->filling, recording->filled_frames);
    Fault later_fault;
    if (!recording_file_close(&recording->file,
                              recording->disk_failed ? &later_fault : &recording->disk_fault))
        recording->disk_failed = true;
    atomic_store(&recording->finished, true);
}

static size_t ring_capacity(uint32_t rate_hz)
{
    size_t chunks = 1;
    while (chunks * CHUNK_FRAMES < (size_t)rate_hz * RECORDING_BUFFER_S)
        chunks *= 2;
    return chunks;
}

static bool begin(Recording *recording, const char *path, bool may_replace, Fault *fault)
{
    recording->path = strdup(path);
    if (!recording->path || !ring_init(&recording->ring, sizeof(Chunk), ring_capacity(recording->rate_hz)))
        return refuse(fault, "out of memory");
    if (!recording_file_open(&recording->file, path, may_replace, recording->rate_hz, fault))
        return false;
    if (worker_start(&recording->worker, "padloom-record", PRIORITY_NORMAL, run, recording))
        return true;
    recording_file_close(&recording->file, fault);
    return refuse(fault, "cannot start a thread");
}

static void release(Recording *recording)
{
    ring_destroy(&recording->ring);
    free(recording->path);
    free(recording);
}

Recording *recording_new(const char *path, bool may_replace, uint32_t rate_hz, Fault *fault)
{
    Recording *recording = memory_new_resident(sizeof *recording);
    if (!recording) {
        refuse(fault, "out of memory");
        return NULL;
    }
    recording->rate_hz = rate_hz;
    if (begin(recording, path, may_replace, fault))
        return recording;
    release(recording);
    return NULL;
}

const char *recording_path(const Recording *recording)
{
    return recording->path;
}

bool recording_is_cut_short(Recording *recording)
{
    return atomic_load(&recording->cut) != NOT_CUT;
}

void recording_finish(Recording *recording)
{
    atomic_store(&recording->finishing, true);
}

bool recording_is_finished(Recording *recording)
{
    return atomic_load(&recording->finished);
}

static const char *why_cut(Recording *recording)
{
    if (recording->disk_failed)
        return recording->disk_fault.text;
    return atomic_load(&recording->cut) == CUT_BY_RATE ? "the sample rate changed"
                                                       : "the disk could not keep up";
}

void recording_free(Recording *recording, const Reporter *reporter)
{
    recording_finish(recording);
    worker_stop(&recording->worker);
    NumberText length_s = number_fixed((double)recording->file.frames / recording->rate_hz, 1);
    if (recording->disk_failed || recording_is_cut_short(recording))
        report(reporter, recording->path, 0, "the recording ends after %s s: %s", length_s.text,
               why_cut(recording));
    else
        report(reporter, NULL, 0, "Recorded %s s in %s.", length_s.text, recording->path);
    release(recording);
}
