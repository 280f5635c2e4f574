#include "control/notices.h"

#include "control/changes.h"
#include "control/learn.h"
#include "control/programs.h"
#include "control/setlist/stepping.h"
#include "control/sync/lifecycle.h"
#include "control/sync/numbers.h"
#include "control/zyn_nrpn.h"

static void take_change(PadloomSynth *synth, const Notice *notice)
{
    Fault fault;
    ChangeFate fate = sync_fate_of(synth->sync, notice);
    if (fate == CHANGE_OVERRULED)
        return;
    synth->edits.is_playing = notice->is_played;
    if (notice->kind == NOTICE_CHANGED && fate == CHANGE_STANDS &&
        !synth->edits.is_comparing[notice->address.part])
        synth_record(synth, notice->address, notice->number);
    else if (!synth_set(synth, notice->address, (Value){.number = notice->number}, &fault))
        report(&synth->reporter, NULL, 0, "%s", fault.text);
    synth->edits.is_playing = false;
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
    else if (notice->kind == NOTICE_CUE_PLAYED)
        setlist_follow_cue(synth, notice->cue);
    else if (notice->kind == NOTICE_SONG_WANTED)
        setlist_go(synth, (int)notice->number);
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
