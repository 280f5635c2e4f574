#include "devices/renderer.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "devices/block_clock.h"
#include "devices/test_tone.h"

enum { STEREO = 2, BATCH_EVENTS = 4096, QUEUED_EVENTS_PER_BLOCK = 1024 };

struct Renderer {
    PadloomSynth *synth;
    Recorder *recorder;
    MidiQueue *queue;
    _Atomic uint32_t announced_rate_hz;
    _Atomic uint32_t frames_done;
    atomic_bool is_freewheeling;
    TestTone test_tone;

    /* Audio sets `parked` to lend the synth and `rate_hz` to control, which clears it to give them back. */
    atomic_bool parked;
    uint32_t rate_hz;

    /* The rest is the audio thread's. */
    BlockClock clock;
    bool silent;
    float *left, *right;
    float *const *parts;
    int part_count;
    uint32_t frames;
    PadloomMidiEvent queued[QUEUED_EVENTS_PER_BLOCK];
    size_t queued_count, next_queued;
    PadloomMidiEvent batch[BATCH_EVENTS]; /* Their frames count from `batch_frame`. */
    size_t batch_count;
    uint32_t batch_frame;
};

Renderer *renderer_new(PadloomSynth *synth, Recorder *recorder)
{
    Renderer *renderer = memory_new_resident(sizeof *renderer);
    if (!renderer)
        return NULL;
    renderer->synth = synth;
    renderer->recorder = recorder;
    renderer->queue = midi_queue_new();
    if (!renderer->queue) {
        free(renderer);
        return NULL;
    }
    return renderer;
}

void renderer_free(Renderer *renderer)
{
    if (renderer)
        midi_queue_free(renderer->queue);
    free(renderer);
}

MidiQueue *renderer_queue(Renderer *renderer)
{
    return renderer->queue;
}

static bool retune(Renderer *renderer, uint32_t rate_hz)
{
    if (rate_hz != renderer->rate_hz && !padloom_set_rate(renderer->synth, rate_hz))
        return false;
    renderer->rate_hz = rate_hz;
    atomic_store(&renderer->parked, false);
    return true;
}

bool renderer_set_rate(Renderer *renderer, uint32_t rate_hz)
{
    renderer_announce_rate(renderer, rate_hz);
    return retune(renderer, rate_hz);
}

uint32_t renderer_rate_hz(const Renderer *renderer)
{
    return renderer->rate_hz;
}

void renderer_announce_rate(Renderer *renderer, uint32_t rate_hz)
{
    atomic_store(&renderer->announced_rate_hz, rate_hz);
    renderer_wake_control(renderer);
}

bool renderer_follow_rate(Renderer *renderer)
{
    return !atomic_load(&renderer->parked) || retune(renderer, atomic_load(&renderer->announced_rate_hz));
}

void renderer_begin(Renderer *renderer, float *left, float *right, uint32_t frames)
{
    renderer->left = left;
    renderer->right = right;
    renderer->part_count = 0;
    renderer->frames = frames;
    renderer->silent = atomic_load(&renderer->parked);
    if (!renderer->silent && atomic_load(&renderer->announced_rate_hz) != renderer->rate_hz) {
        renderer->silent = true;
        atomic_store(&renderer->parked, true);
    }
    if (renderer->silent)
        return;

    int64_t block_ns = clock_frames_to_ns(frames, renderer->rate_hz);
    int64_t due_ns = block_clock_advance(&renderer->clock, clock_now_ns(), block_ns);
    renderer->queued_count = midi_queue_read(renderer->queue, due_ns, frames, renderer->rate_hz,
                                             renderer->queued, QUEUED_EVENTS_PER_BLOCK);
    renderer->next_queued = 0;
    renderer->batch_frame = 0;
}

void renderer_set_part_outputs(Renderer *renderer, float *const *parts, int part_count)
{
    renderer->parts = parts;
    renderer->part_count = part_count;
}

void renderer_set_transport(Renderer *renderer, Transport transport)
{
    if (!renderer->silent)
        padloom_set_transport(renderer->synth, transport.is_rolling, transport.tempo_bpm, transport.beat);
}

static void render_until(Renderer *renderer, uint32_t end_frame)
{
    uint32_t start = renderer->batch_frame;
    float *parts[STEREO * MOST_PART_OUTPUTS];
    for (int i = 0; i < STEREO * renderer->part_count; i++)
        parts[i] = renderer->parts[i] + start;
    padloom_process_parts(renderer->synth, renderer->batch, renderer->batch_count, renderer->left + start,
                          renderer->right + start, parts, renderer->part_count, end_frame - start);
    renderer->batch_count = 0;
    renderer->batch_frame = end_frame;
}

static void add_to_batch(Renderer *renderer, PadloomMidiEvent event)
{
    if (event.frame < renderer->batch_frame)
        event.frame = renderer->batch_frame;
    if (renderer->batch_count == BATCH_EVENTS)
        render_until(renderer, event.frame);
    event.frame -= renderer->batch_frame;
    renderer->batch[renderer->batch_count++] = event;
}

static void add_queued_through(Renderer *renderer, uint32_t frame)
{
    while (renderer->next_queued < renderer->queued_count &&
           renderer->queued[renderer->next_queued].frame <= frame)
        add_to_batch(renderer, renderer->queued[renderer->next_queued++]);
}

void renderer_add_event(Renderer *renderer, PadloomMidiEvent event)
{
    if (renderer->silent || event.size == 0)
        return;
    if (event.frame >= renderer->frames)
        event.frame = renderer->frames - 1;
    add_queued_through(renderer, event.frame);
    add_to_batch(renderer, event);
}

void renderer_finish(Renderer *renderer)
{
    if (renderer->silent) {
        memset(renderer->left, 0, renderer->frames * sizeof(float));
        memset(renderer->right, 0, renderer->frames * sizeof(float));
        for (int i = 0; i < STEREO * renderer->part_count; i++)
            memset(renderer->parts[i], 0, renderer->frames * sizeof(float));
    } else {
        add_queued_through(renderer, renderer->frames);
        render_until(renderer, renderer->frames);
    }
    recorder_capture(renderer->recorder, renderer->left, renderer->right, renderer->frames,
                     atomic_load(&renderer->announced_rate_hz));
    if (!renderer->silent)
        test_tone_add(&renderer->test_tone, renderer->left, renderer->right, renderer->frames,
                      renderer->rate_hz);
    atomic_fetch_add(&renderer->frames_done, renderer->frames);
    padloom_wake_if_needed(renderer->synth);
}

void renderer_wake_control(Renderer *renderer)
{
    padloom_wake(renderer->synth);
}

uint32_t renderer_frames_done(Renderer *renderer)
{
    return atomic_load(&renderer->frames_done);
}

void renderer_set_freewheeling(Renderer *renderer, bool is_freewheeling)
{
    atomic_store(&renderer->is_freewheeling, is_freewheeling);
    padloom_set_freewheeling(renderer->synth, is_freewheeling);
    recorder_set_freewheeling(renderer->recorder, is_freewheeling);
}

bool renderer_is_freewheeling(Renderer *renderer)
{
    return atomic_load(&renderer->is_freewheeling);
}

void renderer_count_xrun(Renderer *renderer)
{
    if (!renderer_is_freewheeling(renderer))
        padloom_count_xrun(renderer->synth);
}

void renderer_play_test_tone(Renderer *renderer)
{
    atomic_store(&renderer->test_tone.is_asked_for, true);
}
