/* The control thread's regular work: acting on what the engine reports, and watching patch files. */
#include "base/clock.h"
#include "control/learn.h"
#include "control/patches.h"

#define WATCH_INTERVAL_S 0.2

static void load_program(PadloomSynth *synth, int part, int bank, int program)
{
    BankPatch found;
    bool is_there = patch_find_program(&synth->banks, bank, program + 1, &found);
    if (!is_there)
        report(&synth->reporter, NULL, 0, "warning: bank %d has no program %d, so part %d keeps its patch",
               bank, program + 1, part + 1);
    if (!is_there || !synth_load_patch(synth, part, &found, &synth->reporter))
        rig_send(synth->rig, (EngineCommand){COMMAND_KEEP_INSTRUMENT, .address.part = (uint8_t)part});
}

static void take_change(PadloomSynth *synth, const Notice *notice)
{
    Fault fault;
    if (rig_has_overruled(synth->rig, notice))
        return;
    if (notice->kind == NOTICE_CHANGED)
        synth_record(synth, notice->address, notice->number);
    else if (!synth_set(synth, notice->address, (Value){.number = notice->number}, &fault))
        report(&synth->reporter, NULL, 0, "%s", fault.text);
}

/* Of the programs that a part asked for since the last time, only the latest is loaded. */
static void take_notices(PadloomSynth *synth)
{
    Notice programs[MAX_PARTS];
    bool wants_program[MAX_PARTS] = {false};
    Notice notice;
    for (size_t i = 0; i < synth->rig->engine->notices.capacity && rig_next_notice(synth->rig, &notice);
         i++) {
        if (notice.kind == NOTICE_PROGRAM) {
            programs[notice.address.part] = notice;
            wants_program[notice.address.part] = true;
        } else if (notice.kind == NOTICE_ZYN_NRPN) {
            zyn_nrpn_apply(synth, notice.address, (int)notice.number);
        } else if (notice.kind == NOTICE_LEARNED) {
            learn_bind(synth, notice.controller);
        } else {
            take_change(synth, &notice);
        }
    }
    for (int part = 0; part < MAX_PARTS; part++)
        if (wants_program[part])
            load_program(synth, part, programs[part].bank, programs[part].program);
}

void padloom_poll(PadloomSynth *synth)
{
    take_notices(synth);
    if (synth->mode == PADLOOM_LIVE && clock_now_s() - synth->last_watched_s > WATCH_INTERVAL_S) {
        synth->last_watched_s = clock_now_s();
        learn_poll(synth, synth->last_watched_s);
        for (int part = 0; part < MAX_PARTS; part++)
            watch_check(&synth->watches[part], synth, part);
    }
    rig_poll(synth->rig, &synth->setup);
}

void padloom_wait_for_tables(PadloomSynth *synth)
{
    padloom_poll(synth);
    store_wait(synth->rig->store, TABLES_ALL);
}

void synth_settle(PadloomSynth *synth)
{
    Rig *rig = synth->rig;
    do {
        padloom_poll(synth);
        commands_apply(rig->engine);
    } while (rig->outbox.count > 0 || ring_peek(&rig->engine->commands) || ring_peek(&rig->engine->notices));
    store_wait(rig->store, TABLES_PLAYED);
    rig->is_settled = true;
}
