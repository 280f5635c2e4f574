#include "control/remote.h"

#include <stdlib.h>

#include "base/clock.h"
#include "control/folders.h"
#include "control/patches.h"
#include "control/settings_save.h"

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

bool remote_is_in_use(const PadloomSynth *synth, ParamAddress address)
{
    const Scope *scope = &param_scopes[address.scope];
    if (scope->in_part && !setup_has_part(&synth->setup, address.part))
        return false;
    if (address.scope == SCOPE_LAYER)
        return patch_has_layer(&synth->setup.patches[address.part], address.index);
    if (address.scope == SCOPE_OSCILLATOR)
        return patch_has_oscillator(&synth->setup.patches[address.part], address.index);
    return !scope->prefix ||
           settings_mention(setup_settings_const(&synth->setup, address), address.scope, address.index);
}

double remote_lead_s(const PadloomSynth *synth)
{
    Engine *engine = synth->rig->engine;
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
    double measured_s = atomic_load_explicit(&synth->rig->engine->frame_zero_s, memory_order_relaxed);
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
    return rig_send(synth->rig, command) || refuse(fault, out_of_memory);
}

bool remote_set(PadloomSynth *synth, ParamAddress address, Value value, double time_s, Fault *fault)
{
    const ParamSpec *spec = param_spec(address);
    if (time_s <= clock_now_s() || !param_is_numeric(spec) || (spec->flags & READ_ONLY))
        return synth_set(synth, address, value, fault);
    EngineCommand command = {COMMAND_EDIT, address, .number = value.number, .frame = frame_at(synth, time_s)};
    return rig_send(synth->rig, command) || refuse(fault, out_of_memory);
}

void remote_panic(PadloomSynth *synth)
{
    rig_send(synth->rig, (EngineCommand){.kind = COMMAND_PANIC});
}

/* The first message says the most; a warning gives way to any that follows. */
static void keep_fault(void *user, const char *message)
{
    Fault *fault = user;
    if (!*fault->text || strstr(fault->text, "warning: "))
        refuse(fault, "%s", message);
}

static Reporter reporter_to(Fault *fault)
{
    *fault->text = '\0';
    return (Reporter){keep_fault, fault};
}

typedef struct {
    const Reporter *log;
    Fault *fault;
} Loading;

/* A load that succeeds has no answer to carry its warnings, so they go to the log. */
static void log_warning_or_keep_fault(void *user, const char *message)
{
    const Loading *loading = user;
    if (strstr(message, ": warning: "))
        report(loading->log, NULL, 0, "%s", message);
    keep_fault(loading->fault, message);
}

bool remote_load_patch(PadloomSynth *synth, int part, const char *name, Fault *fault)
{
    *fault->text = '\0';
    Reporter reporter = {log_warning_or_keep_fault, &(Loading){&synth->reporter, fault}};
    BankPatch found;
    return patch_find_by_name(&synth->banks, name, &found, &reporter) &&
           synth_load_patch(synth, part, &found, &reporter);
}

bool remote_save_patch(PadloomSynth *synth, int part, const char *name, Fault *fault)
{
    Reporter reporter = reporter_to(fault);
    char path[PATH_MAX];
    if (!setup_has_part(&synth->setup, part))
        return refuse(fault, "part %d is not in use", part + 1);
    if (!name_is_plain(name, fault) || !patch_find_place(&synth->banks, name, path, &reporter) ||
        !patch_save(path, &synth->setup.patches[part], &reporter))
        return false;
    watch_start(&synth->watches[part], path, &synth->setup.patches[part]);
    return true;
}

bool remote_load_setup(PadloomSynth *synth, const char *name, Fault *fault)
{
    *fault->text = '\0';
    Reporter reporter = {log_warning_or_keep_fault, &(Loading){&synth->reporter, fault}};
    SetupPlace found;
    return name_is_plain(name, fault) && setup_find_by_name(name, &found, &reporter) &&
           synth_load_setup(synth, &found, &reporter);
}

bool remote_save_setup(PadloomSynth *synth, const char *name, Fault *fault)
{
    SetupPlace place;
    Reporter reporter = reporter_to(fault);
    return name_is_plain(name, fault) && setup_find_place(name, &place, &reporter) &&
           setup_save(place.path, &synth->setup, &reporter);
}

bool remote_take_scala(PadloomSynth *synth, ScalaReader *read, const void *bytes, size_t size, Fault *fault)
{
    Reporter reporter = reporter_to(fault);
    return read(synth, "the file", bytes, size, &reporter);
}

typedef struct {
    PatchVisitor *visit;
    void *user;
} Listing;

static bool list_patch(void *user, const BankPatch *patch)
{
    const Listing *listing = user;
    listing->visit(listing->user, patch->bank, patch->bank_name, patch->program, patch->name);
    return true;
}

void remote_list_patches(PadloomSynth *synth, PatchVisitor *visit, void *user)
{
    banks_visit(&synth->banks, EVERY_BANK, list_patch, &(Listing){visit, user});
}
