/* The audio thread's public calls, and how it waits for the control side when it has no deadline. */
#include <pthread.h>

#include "base/clock.h"
#include "control/synth.h"

enum { NAP_NS = 200 * 1000 };

/* Offline, one thread does everything. */
static void build_played_tables(void *user)
{
    PadloomSynth *synth = user;
    store_poll(synth->sync->store, &synth->reporter);
    store_wait(synth->sync->store, TABLES_PLAYED);
}

static void settle(void *user)
{
    PadloomSynth *synth = user;
    EngineSync *sync = synth->sync;
    do {
        padloom_poll(synth);
        commands_apply(sync->engine);
    } while (sync->outbox.count > 0 || ring_peek(&sync->engine->commands) || ring_peek(&sync->engine->notices));
    store_wait(sync->store, TABLES_PLAYED);
    sync->is_settled = true;
}

OfflineHooks synth_offline_hooks(PadloomSynth *synth)
{
    return (OfflineHooks){build_played_tables, settle, synth};
}

/* Freewheeling, the other threads run as ever, and the audio thread waits for them. */
static void await_played_tables(void *user)
{
    const PadloomSynth *synth = user;
    store_wait(synth->sync->store, TABLES_PLAYED);
}

static void await_answers(void *user)
{
    const PadloomSynth *synth = user;
    Engine *engine = synth->sync->engine;
    const Backlog *backlog = &engine->backlog;
    double give_up_s = clock_now_s() + LONGEST_WAIT_S;
    while (backlog->last_answer < backlog->last_request && !backlog->has_given_up &&
           atomic_load(&synth->must_freewheel)) {
        clock_sleep_until(clock_now_ns() + NAP_NS);
        commands_apply(engine);
        if (clock_now_s() > give_up_s)
            backlog_give_up(engine);
    }
    await_played_tables(user);
}

static void follow_freewheeling(PadloomSynth *synth)
{
    Engine *engine = synth->sync->engine;
    bool must_freewheel = atomic_load_explicit(&synth->must_freewheel, memory_order_relaxed);
    if (must_freewheel == (engine->offline.settle != NULL))
        return;
    engine_set_offline(engine, must_freewheel ? (OfflineHooks){await_played_tables, await_answers, synth}
                                              : (OfflineHooks){0});
    if (must_freewheel)
        await_answers(synth);
}

void padloom_set_freewheeling(PadloomSynth *synth, bool is_freewheeling)
{
    atomic_store(&synth->must_freewheel, is_freewheeling);
}

/* Fails only for a host that moves to a new audio thread just while the old one is catching up. */
static bool become_audio_thread(PadloomSynth *synth)
{
    uintptr_t self = (uintptr_t)pthread_self(), last = atomic_load(&synth->audio_thread);
    return last == self ||
           (last != THREAD_CATCHING_UP && atomic_compare_exchange_strong(&synth->audio_thread, &last, self));
}

void padloom_process_parts(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count,
                           float *left, float *right, float *const *parts, int part_count, uint32_t frames)
{
    EngineSync *sync = synth->sync;
    if (!become_audio_thread(synth)) {
        for (int i = -2; i < 2 * part_count; i++)
            memset(i >= 0 ? parts[i] : i == -1 ? left : right, 0, frames * sizeof *left);
        return;
    }
    if (synth->mode == PADLOOM_LIVE)
        follow_freewheeling(synth);
    else if (!sync->is_settled)
        settle(synth);
    sync->engine->must_fade_out = atomic_load_explicit(&synth->must_fade_out, memory_order_relaxed);
    engine_process(sync->engine, events, event_count, &(Outputs){left, right, parts, part_count}, frames);
}

void padloom_process(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count, float *left,
                     float *right, uint32_t frames)
{
    padloom_process_parts(synth, events, event_count, left, right, NULL, 0, frames);
}

void padloom_set_transport(PadloomSynth *synth, bool is_rolling, double tempo_bpm, double beat)
{
    Engine *engine = synth->sync->engine;
    tempo_set_host(&engine->tempo, is_rolling, tempo_bpm, beat, &engine->timing);
    engine->step_frame = 0;
}

void padloom_fade_out(PadloomSynth *synth)
{
    atomic_store_explicit(&synth->must_fade_out, true, memory_order_relaxed);
}

void padloom_count_xrun(PadloomSynth *synth)
{
    atomic_fetch_add_explicit(&synth->xruns, 1, memory_order_relaxed);
}
