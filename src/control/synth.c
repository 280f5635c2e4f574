#include "control/synth.h"

#include <stdlib.h>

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
    rig_free(synth->rig);
    setup_clear(&synth->setup);
    free(synth);
}

void padloom_set_message_handler(PadloomSynth *synth, PadloomMessageHandler *handler, void *user)
{
    synth->reporter = (Reporter){handler, user};
}

bool padloom_set_rate(PadloomSynth *synth, uint32_t rate_hz)
{
    if (rate_hz < PADLOOM_MIN_RATE_HZ || rate_hz > PADLOOM_MAX_RATE_HZ) {
        report(&synth->reporter, NULL, 0, "a sample rate of %u Hz is out of range (%d to %d Hz)", rate_hz,
               PADLOOM_MIN_RATE_HZ, PADLOOM_MAX_RATE_HZ);
        return false;
    }
    Rig *rig = rig_new(synth->mode, rate_hz, synth->seed, &synth->reporter);
    if (!rig || !rig_load_setup(rig, &synth->setup)) {
        rig_free(rig);
        report(&synth->reporter, NULL, 0, "out of memory");
        return false;
    }
    rig_free(synth->rig);
    synth->rig = rig;
    return true;
}

bool synth_set(PadloomSynth *synth, ParamAddress address, Value value, Fault *fault)
{
    Settings *settings = setup_settings(&synth->setup, address);
    bool is_read_only = param_spec(address)->flags & READ_ONLY;
    if (is_read_only || !settings_reserve(settings)) {
        value_free(&value);
        return refuse(fault, is_read_only ? "can only be read" : "out of memory");
    }
    settings_put(settings, address, value, 0);
    return rig_update(synth->rig, &synth->setup, address) || refuse(fault, "out of memory");
}

static float read_status(PadloomSynth *synth, int item)
{
    Engine *engine = synth->rig->engine;
    switch (item) {
    case P_STATUS_VOICES:
        return (float)atomic_load_explicit(&engine->voice_count, memory_order_relaxed);
    case P_STATUS_XRUNS:
        return (float)atomic_load_explicit(&synth->xruns, memory_order_relaxed);
    case P_STATUS_LOAD:
        return atomic_load_explicit(&engine->load, memory_order_relaxed);
    default:
        rig_poll(synth->rig, &synth->setup);
        return (float)store_tables_pending(synth->rig->store);
    }
}

bool synth_get(PadloomSynth *synth, ParamAddress address, Value *value)
{
    if (!(param_spec(address)->flags & READ_ONLY))
        return setup_value(&synth->setup, address, value);
    *value = (Value){.number = read_status(synth, address.item)};
    return true;
}

bool synth_take_patch(PadloomSynth *synth, int part, Settings patch)
{
    /* Even an empty patch must be seen to be there, or its part would not exist. */
    bool ok = settings_reserve(&patch);
    if (ok)
        settings_put(&patch, (ParamAddress){SCOPE_PATCH, 0, 0, P_PATCH_FORMAT},
                     (Value){.number = FILE_FORMAT}, 0);
    Settings old = synth->setup.patches[part];
    synth->setup.patches[part] = patch;
    ok = ok && rig_load_part(synth->rig, &synth->setup, part);
    if (!ok)
        synth->setup.patches[part] = old;
    settings_clear(ok ? &old : &patch);
    return ok;
}

bool synth_take_setup(PadloomSynth *synth, Setup *setup)
{
    bool ok = rig_load_setup(synth->rig, setup);
    setup_clear(ok ? &synth->setup : setup);
    if (ok)
        synth->setup = *setup;
    return ok;
}

void padloom_poll(PadloomSynth *synth)
{
    rig_poll(synth->rig, &synth->setup);
}

void padloom_wait_for_tables(PadloomSynth *synth)
{
    padloom_poll(synth);
    store_wait(synth->rig->store, TABLES_ALL);
}

void padloom_process(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count, float *left,
                     float *right, uint32_t frames)
{
    Rig *rig = synth->rig;
    if (synth->mode == PADLOOM_OFFLINE)
        rig_settle(rig, &synth->setup);
    rig->engine->must_fade_out = atomic_load_explicit(&synth->must_fade_out, memory_order_relaxed);
    engine_process(rig->engine, events, event_count, left, right, frames);
}

void padloom_fade_out(PadloomSynth *synth)
{
    atomic_store_explicit(&synth->must_fade_out, true, memory_order_relaxed);
}

void padloom_count_xrun(PadloomSynth *synth)
{
    atomic_fetch_add_explicit(&synth->xruns, 1, memory_order_relaxed);
}
