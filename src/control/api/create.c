/* The public calls that make, remake and free a synth. Control thread. */
#include <stdlib.h>

#include "control/api/waiting.h"
#include "control/catch_up.h"
#include "control/edits/edits.h"
#include "control/sync/lifecycle.h"
#include "control/sync/updates.h"
#include "control/synth.h"
#include "engine/engine.h"

const char *padloom_version(void)
{
    return PADLOOM_VERSION;
}

PadloomSynth *padloom_new(PadloomMode mode, uint32_t rate_hz, uint64_t seed)
{
    bool is_rate_valid = rate_hz >= PADLOOM_MIN_RATE_HZ && rate_hz <= PADLOOM_MAX_RATE_HZ;
    PadloomSynth *synth = is_rate_valid ? calloc(1, sizeof *synth) : NULL;
    if (!synth)
        return NULL;
    synth->mode = mode;
    synth->seed = seed;
    if (padloom_set_rate(synth, rate_hz))
        return synth;
    free(synth);
    return NULL;
}

void padloom_free(PadloomSynth *synth)
{
    if (!synth)
        return;
    job_queue_finish(&synth->library.jobs);
    free(synth->library.recents.keys);
    edits_clear(&synth->edits);
    sync_free(synth->sync);
    setlist_state_destroy(&synth->setlist, &synth->reporter);
    setup_clear(&synth->setup);
    named_tables_clear(&synth->named_tables);
    bank_folders_clear(&synth->banks);
    for (int part = 0; part < MAX_PARTS; part++)
        watch_stop(&synth->watches[part]);
    free(synth);
}

void padloom_set_report_handler(PadloomSynth *synth, PadloomReportHandler *handler, void *user)
{
    synth->reporter = (Reporter){handler, user};
}

static void pass_on_text(void *user, const PadloomReport *message)
{
    const PadloomSynth *synth = user;
    synth->message_handler(synth->message_user, message->text);
}

void padloom_set_message_handler(PadloomSynth *synth, PadloomMessageHandler *handler, void *user)
{
    synth->message_handler = handler;
    synth->message_user = user;
    padloom_set_report_handler(synth, handler ? pass_on_text : NULL, synth);
}

static OfflineHooks hooks_of(PadloomSynth *synth)
{
    return synth->mode == PADLOOM_OFFLINE ? waiting_offline_hooks(synth) : (OfflineHooks){0};
}

bool padloom_set_rate(PadloomSynth *synth, uint32_t rate_hz)
{
    if (rate_hz < PADLOOM_MIN_RATE_HZ || rate_hz > PADLOOM_MAX_RATE_HZ) {
        report(&synth->reporter, NULL, 0, "a sample rate of %u Hz is out of range (%d to %d Hz)", rate_hz,
               PADLOOM_MIN_RATE_HZ, PADLOOM_MAX_RATE_HZ);
        return false;
    }
    if (synth->sync) /* Changes that MIDI made must not go with the old engine. */
        synth_catch_up(synth, CATCH_UP_PROGRAMS);
    EngineSync *sync = sync_new(hooks_of(synth), rate_hz, synth->seed, &synth->reporter);
    if (!sync || !sync_load_setup(sync, &synth->setup)) {
        sync_free(sync);
        report(&synth->reporter, NULL, 0, "out of memory");
        return false;
    }
    if (synth->sync)
        engine_take_controllers(sync->engine, synth->sync->engine);
    sync_free(synth->sync);
    synth->sync = sync;
    synth->rate_hz = rate_hz;
    return true;
}

bool padloom_set_mode(PadloomSynth *synth, PadloomMode mode)
{
    if (mode != PADLOOM_LIVE && mode != PADLOOM_OFFLINE) {
        report(&synth->reporter, NULL, 0, "there is no mode %d", (int)mode);
        return false;
    }
    if (mode == synth->mode)
        return true;
    EngineSync *sync = synth->sync;
    if (!store_set_mode(sync->store, mode == PADLOOM_LIVE ? BUILD_IN_BACKGROUND : BUILD_WHEN_AWAITED)) {
        report(&synth->reporter, NULL, 0, "cannot start a thread to build tables");
        return false;
    }
    synth->mode = mode;
    engine_set_offline(sync->engine, hooks_of(synth));
    sync->is_settled = false;
    return true;
}
