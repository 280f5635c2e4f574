#include "control/catch_up.h"

#include <pthread.h>

#include "base/clock.h"
#include "control/notices.h"
#include "control/sync/lifecycle.h"
#include "control/synth.h"
#include "dsp/denormals.h"
#include "engine/commands.h"

enum { NAP_NS = 200 * 1000, PATIENCE_BLOCKS = 3 };
#define PATIENCE_S 0.1         /* beyond those blocks, for an audio thread that has stopped */
#define LONGEST_CATCH_UP_S 1.0 /* under program changes that never pause */

static bool has_reached(const Engine *engine, Milestone milestone)
{
    return atomic_load(&engine->commands_done) >= milestone.serial &&
           atomic_load(&engine->frames_done) >= milestone.frame && !atomic_load(&engine->backlog.is_busy);
}

/* Where the control thread is the audio thread too, it has nobody to wait for, and runs the engine itself. */
static bool catch_up_alone(PadloomSynth *synth)
{
    uintptr_t self = (uintptr_t)pthread_self();
    if (synth->mode == PADLOOM_LIVE &&
        !atomic_compare_exchange_strong(&synth->audio_thread, &(uintptr_t){self}, THREAD_CATCHING_UP))
        return false;
    EngineSync *sync = synth->sync;
    do {
        synth_take_notices(synth);
        outbox_flush(&sync->outbox);
        FloatMode float_mode = denormals_flush();
        commands_apply(sync->engine);
        denormals_restore(float_mode);
    } while (sync->outbox.count > 0 || ring_peek(&sync->engine->notices));
    atomic_store(&sync->engine->commands_done, sync->engine->commands_seen);
    atomic_store(&synth->audio_thread, self);
    return true;
}

static void await_audio_thread(PadloomSynth *synth, Milestone milestone)
{
    EngineSync *sync = synth->sync;
    Engine *engine = sync->engine;
    double patience_s =
        PATIENCE_S + PATIENCE_BLOCKS * atomic_load(&engine->block_frames) / (double)synth->rate_hz;
    double start_s = clock_now_s(), moved_s = start_s;
    uint64_t frames = atomic_load(&engine->frames_done);
    while (!has_reached(engine, milestone) && frames + 1 != sync->stopped_after) {
        double now_s = clock_now_s();
        if (now_s - start_s > LONGEST_CATCH_UP_S + patience_s)
            return;
        if (frames != atomic_load(&engine->frames_done))
            moved_s = now_s;
        else if (now_s - moved_s > patience_s)
            sync->stopped_after = frames + 1;
        frames = atomic_load(&engine->frames_done);
        synth_take_notices(synth);
        sync_poll(sync, &synth->setup);
        clock_sleep_until(clock_now_ns() + NAP_NS);
    }
}

void synth_catch_up(PadloomSynth *synth, CatchUp extent)
{
    if (synth->is_following_engine || synth->is_in_handler)
        return;
    Milestone milestone = synth->sync->sent[extent];
    synth_take_notices(synth);
    if (!has_reached(synth->sync->engine, milestone) && !catch_up_alone(synth))
        await_audio_thread(synth, milestone);
    synth_take_notices(synth);
}
