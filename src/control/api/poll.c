/* The control thread's regular work: acting on what the engine reports, and watching patch files. */
#include "control/api/poll.h"

#include "base/clock.h"
#include "control/catch_up.h"
#include "control/learn.h"
#include "control/notices.h"
#include "control/recents.h"
#include "control/reload.h"
#include "control/setlist/stepping.h"
#include "control/sync/lifecycle.h"

#define WATCH_INTERVAL_S 0.2

void padloom_poll(PadloomSynth *synth)
{
    synth_take_notices(synth);
    if (synth->mode == PADLOOM_LIVE && clock_now_s() - synth->last_watched_s > WATCH_INTERVAL_S) {
        synth->last_watched_s = clock_now_s();
        learn_poll(synth, synth->last_watched_s);
        for (int part = 0; part < MAX_PARTS; part++)
            reload_if_changed(synth, part);
    }
    recents_poll(synth, clock_now_s());
    job_queue_poll(&synth->library.jobs);
    sync_poll(synth->sync, &synth->setup);
    setlist_poll(synth);
}

double synth_poll_due_s(PadloomSynth *synth)
{
    const EngineSync *sync = synth->sync;
    bool is_busy = sync->outbox.count > 0 || sync->unanswered || synth->library.jobs.first ||
                   synth->setlist.writer.worker.started || store_is_building(sync->store);
    return is_busy ? 0 : synth->mode == PADLOOM_LIVE ? synth->last_watched_s + WATCH_INTERVAL_S : INFINITY;
}

void padloom_wait_for_tables(PadloomSynth *synth)
{
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    padloom_poll(synth);
    store_wait(synth->sync->store, TABLES_ALL);
}
