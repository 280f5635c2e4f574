#include "io/take.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/ring.h"
#include "io/take_file.h"
#include "io/worker.h"

enum { LEFT, RIGHT, STEREO, CHUNK_FRAMES = 256, WRITE_INTERVAL_NS = 20 * NS_PER_MS };

typedef enum { NOT_CUT, CUT_BY_OVERRUN, CUT_BY_RATE, CUT_BY_DISK } Cut;

typedef struct {
    float samples[CHUNK_FRAMES][STEREO];
} Chunk;

struct Take {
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
    TakeFile file;
    bool disk_failed;
    Fault disk_fault;
};

static bool push_chunk(Take *take, const atomic_bool *may_wait)
{
    while (!ring_push(&take->ring, &take->filling)) {
        if (!atomic_load(may_wait))
            return false;
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    }
    return true;
}

void take_capture(Take *take, const float *left, const float *right, uint32_t frames, uint32_t rate_hz,
                  const atomic_bool *may_wait)
{
    if (take_is_cut_short(take))
        return;
    if (rate_hz != take->rate_hz) {
        atomic_store(&take->cut, CUT_BY_RATE);
        return;
    }
    for (uint32_t i = 0; i < frames; i++) {
        take->filling.samples[take->filled_frames][LEFT] = left[i];
        take->filling.samples[take->filled_frames][RIGHT] = right[i];
        if (++take->filled_frames < CHUNK_FRAMES)
            continue;
        if (!push_chunk(take, may_wait)) {
            atomic_store(&take->cut, CUT_BY_OVERRUN);
            return;
        }
        take->filled_frames = 0;
    }
}

static void write_chunk(Take *take, const Chunk *chunk, uint32_t frames)
{
    if (take->disk_failed || take_file_write(&take->file, chunk->samples[0], frames, &take->disk_fault))
        return;
    take->disk_failed = true;
    atomic_store(&take->cut, CUT_BY_DISK);
}

static void write_ring(Take *take)
{
    for (const Chunk *chunk = ring_peek(&take->ring); chunk; chunk = ring_peek(&take->ring)) {
        write_chunk(take, chunk, CHUNK_FRAMES);
        ring_drop(&take->ring);
    }
}

/* The take's own thread. It polls, because the audio thread wakes nobody. */
static void run(void *user)
{
    Take *take = user;
    while (!atomic_load(&take->finishing)) {
        write_ring(take);
        take_file_update_header(&take->file);
        clock_sleep_until(clock_now_ns() + WRITE_INTERVAL_NS);
    }
    write_ring(take);
    write_chunk(take, &take->filling, take->filled_frames);
    Fault later_fault;
    if (!take_file_close(&take->file, take->disk_failed ? &later_fault : &take->disk_fault))
        take->disk_failed = true;
    atomic_store(&take->finished, true);
}

static size_t ring_capacity(uint32_t rate_hz)
{
    size_t chunks = 1;
    while (chunks * CHUNK_FRAMES < (size_t)rate_hz * TAKE_BUFFER_S)
        chunks *= 2;
    return chunks;
}

static bool begin(Take *take, const char *path, bool may_replace, Fault *fault)
{
    take->path = strdup(path);
    if (!take->path || !ring_init(&take->ring, sizeof(Chunk), ring_capacity(take->rate_hz)))
        return refuse(fault, "out of memory");
    if (!take_file_open(&take->file, path, may_replace, take->rate_hz, fault))
        return false;
    if (worker_start(&take->worker, "padloom-record", PRIORITY_NORMAL, run, take))
        return true;
    take_file_close(&take->file, fault);
    return refuse(fault, "cannot start a thread");
}

static void release(Take *take)
{
    ring_destroy(&take->ring);
    free(take->path);
    free(take);
}

Take *take_new(const char *path, bool may_replace, uint32_t rate_hz, Fault *fault)
{
    Take *take = memory_new_resident(sizeof *take);
    if (!take) {
        refuse(fault, "out of memory");
        return NULL;
    }
    take->rate_hz = rate_hz;
    if (begin(take, path, may_replace, fault))
        return take;
    release(take);
    return NULL;
}

const char *take_path(const Take *take)
{
    return take->path;
}

bool take_is_cut_short(Take *take)
{
    return atomic_load(&take->cut) != NOT_CUT;
}

void take_finish(Take *take)
{
    atomic_store(&take->finishing, true);
}

bool take_is_finished(Take *take)
{
    return atomic_load(&take->finished);
}

static const char *why_cut(Take *take)
{
    if (take->disk_failed)
        return take->disk_fault.text;
    return atomic_load(&take->cut) == CUT_BY_RATE ? "the sample rate changed" : "the disk could not keep up";
}

void take_free(Take *take, const Reporter *reporter)
{
    take_finish(take);
    worker_stop(&take->worker);
    NumberText length_s = number_fixed((double)take->file.frames / take->rate_hz, 1);
    if (take->disk_failed || take_is_cut_short(take))
        report(reporter, take->path, 0, "the recording ends after %s s: %s", length_s.text, why_cut(take));
    else
        report(reporter, NULL, 0, "Recorded %s s in %s.", length_s.text, take->path);
    release(take);
}
