#include "control/api/waiting.h"

#include "base/clock.h"
#include "engine/backlog.h"
#include "engine/commands.h"
#include "engine/engine.h"

enum { NAP_NS = 200 * 1000 };

static void build_played_tables(void *user)
{
    PadloomSynth *synth = user;
    store_poll(synth->sync->store, &synth->reporter);
    store_wait(synth->sync->store, TABLES_PLAYED);
}

void waiting_settle(void *user)
{
    PadloomSynth *synth = user;
    EngineSync *sync = synth->sync;
    do {
        padloom_poll(synth);
        commands_apply(sync->engine);
    } while (sync->outbox.count > 0 || ring_peek(&sync->engine->commands) ||
             ring_peek(&sync->engine->notices));
    store_wait(sync->store, TABLES_PLAYED);
    sync->is_settled = true;
}

OfflineHooks waiting_offline_hooks(PadloomSynth *synth)
{
    return (OfflineHooks){build_played_tables, waiting_settle, synth, false};
}

static void await_played_tables(void *user)
{
    const PadloomSynth *synth = user;
    store_wait(synth->sync->store, TABLES_PLAYED);
}

static void await_answers(void *user)
{
    PadloomSynth *synth = user;
    Engine *engine = synth->sync->engine;
    const Backlog *backlog = &engine->backlog;
    double give_up_s = clock_now_s() + LONGEST_WAIT_S;
    while (backlog->last_answer < backlog->last_request && !backlog->has_given_up &&
           atomic_load(&synth->must_freewheel)) {
        padloom_wake(synth);
        clock_sleep_until(clock_now_ns() + NAP_NS);
        commands_apply(engine);
        if (clock_now_s() > give_up_s)
            backlog_give_up(engine);
    }
    await_played_tables(user);
}

void waiting_follow_freewheeling(PadloomSynth *synth)
{
    Engine *engine = synth->sync->engine;
    bool must_freewheel = atomic_load_explicit(&synth->must_freewheel, memory_order_relaxed);
    if (must_freewheel == (engine->offline.settle != NULL))
        return;
    engine_set_offline(engine, must_freewheel
                                   ? (OfflineHooks){await_played_tables, await_answers, synth, true}
                                   : (OfflineHooks){0});
    if (must_freewheel)
        await_answers(synth);
}
