#include "control/remote/remote.h"

#include <stdlib.h>

#include "base/clock.h"
#include "control/catch_up.h"
#include "control/changes.h"
#include "control/sync/lifecycle.h"

/* Beyond a block: the control thread's own delay. */
#define LEAD_S 0.03
#define TIMELINE_REST_S 2.0
#define TIMELINE_SLEW 1e-5 /* of real time */

static const char out_of_memory[] = "out of memory";

void remote_observe(PadloomSynth *synth, SynthObserver *observer)
{
    observer->next = synth->observers;
    synth->observers = observer;
}

void remote_stop_observing(PadloomSynth *synth, SynthObserver *observer)
{
    for (SynthObserver **link = &synth->observers; *link; link = &(*link)->next) {
        if (*link == observer) {
            *link = observer->next;
            return;
        }
    }
}

bool remote_setup_uses(const Setup *setup, ParamAddress address)
{
    const Scope *scope = &param_scopes[address.scope];
    if (scope->in_part && !setup_has_part(setup, address.part))
        return false;
    if (address.scope == SCOPE_LAYER)
        return patch_has_layer(&setup->patches[address.part], address.index);
    if (address.scope == SCOPE_OSCILLATOR)
        return patch_has_oscillator(&setup->patches[address.part], address.index);
    return !scope->prefix ||
           settings_mention(setup_settings_const(setup, address), address.scope, address.index);
}

bool remote_is_in_use(const PadloomSynth *synth, ParamAddress address)
{
    return remote_setup_uses(&synth->setup, address);
}

double remote_lead_s(const PadloomSynth *synth)
{
    Engine *engine = synth->sync->engine;
    return LEAD_S +
           atomic_load_explicit(&engine->block_frames, memory_order_relaxed) / (double)synth->rate_hz;
}

/* While timed messages keep coming they share one timeline, so that their spacing is exact however the
 * blocks jitter. It starts afresh after a rest, or when the device has slipped too far from it. */
static uint64_t frame_at(PadloomSynth *synth, double time_s)
{
    if (time_s == REMOTE_NOW)
        return 0;
    double now_s = clock_now_s();
    double measured_s = atomic_load_explicit(&synth->sync->engine->frame_zero_s, memory_order_relaxed);
    double error_s = measured_s - synth->frame_zero_s;
    double rest_s = now_s - synth->last_timed_s;
    if (rest_s > TIMELINE_REST_S || fabs(error_s) > 0.75 * LEAD_S)
        synth->frame_zero_s = measured_s;
    else
        synth->frame_zero_s += copysign(fmin(fabs(error_s), TIMELINE_SLEW * rest_s), error_s);
    synth->last_timed_s = now_s;
    double ahead_s = fmin(time_s, now_s + 2 * remote_lead_s(synth)) - synth->frame_zero_s;
    return measured_s == 0 ? 0 : (uint64_t)llround(fmax(0, ahead_s) * synth->rate_hz);
}

bool remote_send_midi(PadloomSynth *synth, const uint8_t *bytes, size_t size, double time_s, Fault *fault)
{
    EngineCommand command = {COMMAND_MIDI, .midi.size = (uint8_t)size};
    if (size == 0 || size > sizeof command.midi.bytes)
        return refuse(fault, "a MIDI message here has one to three bytes");
    memcpy(command.midi.bytes, bytes, size);
    command.frame = frame_at(synth, time_s);
    return sync_send_in_turn(synth->sync, &synth->setup, command) || refuse(fault, out_of_memory);
}

bool remote_set(PadloomSynth *synth, ParamAddress address, Value value, double time_s, Fault *fault)
{
    const ParamSpec *spec = param_spec(address);
    if (time_s <= clock_now_s() || !param_is_numeric(spec) || (spec->flags & READ_ONLY)) {
        synth_catch_up(synth, CATCH_UP_PROGRAMS);
        return synth_set(synth, address, value, fault);
    }
    EngineCommand command = {COMMAND_EDIT, address, .number = value.number, .frame = frame_at(synth, time_s)};
    return sync_send_in_turn(synth->sync, &synth->setup, command) || refuse(fault, out_of_memory);
}

void remote_panic(PadloomSynth *synth)
{
    sync_send(synth->sync, (EngineCommand){.kind = COMMAND_PANIC});
}
