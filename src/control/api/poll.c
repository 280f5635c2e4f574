/* The control thread's regular work: acting on what the engine reports, and watching patch files. */
#include "base/clock.h"
#include "control/learn.h"

#define WATCH_INTERVAL_S 0.2

static void take_change(PadloomSynth *synth, const Notice *notice)
{
    Fault fault;
    ChangeFate fate = sync_fate_of(synth->sync, notice);
    if (fate == CHANGE_OVERRULED)
        return;
    if (notice->kind == NOTICE_CHANGED && fate == CHANGE_STANDS)
        synth_record(synth, notice->address, notice->number);
    else if (!synth_set(synth, notice->address, (Value){.number = notice->number}, &fault))
        report(&synth->reporter, NULL, 0, "%s", fault.text);
}

static void take_notice(PadloomSynth *synth, const Notice *notice)
{
    if (notice->kind == NOTICE_PROGRAM) {
        programs_ask(synth, notice->address.part, notice->program);
        return;
    }
    programs_load(synth);
    if (notice->kind == NOTICE_ZYN_NRPN)
        zyn_nrpn_apply(synth, notice->address, (int)notice->number);
    else if (notice->kind == NOTICE_LEARNED)
        learn_bind(synth, notice->controller);
    else
        take_change(synth, notice);
}

/* The answer goes last, behind all that the requests call for. */
void synth_take_notices(PadloomSynth *synth)
{
    EngineSync *sync = synth->sync;
    Notice notice;
    synth->is_following_engine = true;
    for (size_t i = 0; i < sync->engine->notices.capacity && sync_next_notice(sync, &notice); i++) {
        take_notice(synth, &notice);
        sync->unanswered = notice.request ? notice.request : sync->unanswered;
    }
    programs_load(synth);
    synth->is_following_engine = false;
    if (!sync->unanswered)
        return;
    sync_send_changes(sync, &synth->setup);
    if (sync_send(sync, (EngineCommand){COMMAND_ANSWER, .request = sync->unanswered}))
        sync->unanswered = 0;
}

void padloom_poll(PadloomSynth *synth)
{
    synth_take_notices(synth);
    if (synth->mode == PADLOOM_LIVE && clock_now_s() - synth->last_watched_s > WATCH_INTERVAL_S) {
        synth->last_watched_s = clock_now_s();
        learn_poll(synth, synth->last_watched_s);
        for (int part = 0; part < MAX_PARTS; part++)
            watch_check(&synth->watches[part], synth, part);
    }
    sync_poll(synth->sync, &synth->setup);
}

void padloom_wait_for_tables(PadloomSynth *synth)
{
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    padloom_poll(synth);
    store_wait(synth->sync->store, TABLES_ALL);
}
