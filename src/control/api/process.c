/* The audio thread's public calls. */
#include <pthread.h>

#include "control/api/waiting.h"
#include "control/synth.h"
#include "engine/edits.h"
#include "engine/engine.h"
#include "engine/mix/mixer.h"
#include "engine/parameter_id.h"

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

void padloom_process_events(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count,
                            const PadloomParameterEvent *parameters, size_t parameter_count, float *left,
                            float *right, float *const *parts, int part_count, uint32_t frames)
{
    EngineSync *sync = synth->sync;
    if (!become_audio_thread(synth)) {
        for (int i = -2; i < 2 * part_count; i++)
            memset(i >= 0 ? parts[i] : i == -1 ? left : right, 0, frames * sizeof *left);
        return;
    }
    if (synth->mode == PADLOOM_LIVE)
        waiting_follow_freewheeling(synth);
    else if (!sync->is_settled)
        waiting_settle(synth);
    sync->engine->must_fade_out = atomic_load_explicit(&synth->must_fade_out, memory_order_relaxed);
    engine_process(sync->engine, (Events){events, event_count, parameters, parameter_count},
                   &(Outputs){left, right, parts, part_count}, frames);
    if (engine_take_activity(sync->engine))
        dozing_stir(&synth->dozing);
}

void padloom_wake_if_needed(PadloomSynth *synth)
{
    atomic_store_explicit(&synth->dozing.has_waker, true, memory_order_relaxed);
    dozing_ring_if_owed(&synth->dozing);
}

void padloom_wake(PadloomSynth *synth)
{
    dozing_stir(&synth->dozing);
    dozing_ring_if_owed(&synth->dozing);
}

void padloom_process_parts(PadloomSynth *synth, const PadloomMidiEvent *events, size_t event_count,
                           float *left, float *right, float *const *parts, int part_count, uint32_t frames)
{
    padloom_process_events(synth, events, event_count, NULL, 0, left, right, parts, part_count, frames);
}

bool padloom_is_sounding(const PadloomSynth *synth)
{
    const Engine *engine = synth->sync->engine;
    return mixer_is_sounding(engine) || engine->backlog.used_bytes > 0;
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

void padloom_set_host_offset(PadloomSynth *synth, PadloomParameterId id, double value)
{
    ParamAddress address;
    if (!parameter_id_read(id, &address) || address.scope != SCOPE_MASTER || address.item < FIRST_OFFSET ||
        isnan(value) || !become_audio_thread(synth))
        return;
    const ParamSpec *spec = param_spec(address);
    edits_set_host_offset(synth->sync->engine, address.item, (float)fmin(fmax(value, spec->min), spec->max));
}

void padloom_fade_out(PadloomSynth *synth)
{
    atomic_store_explicit(&synth->must_fade_out, true, memory_order_relaxed);
}

void padloom_count_xrun(PadloomSynth *synth)
{
    atomic_fetch_add_explicit(&synth->xruns, 1, memory_order_relaxed);
}
