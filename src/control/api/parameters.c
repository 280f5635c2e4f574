/* The public calls that set and read parameters by path. Control thread. */
#include <stdio.h>
#include <stdlib.h>

#include "control/catch_up.h"
#include "control/changes.h"
#include "control/remote/remote.h"
#include "control/synth.h"
#include "control/values.h"
#include "engine/parameter_id.h"
#include "params/path.h"

static bool find(PadloomSynth *synth, const char *path, ParamAddress *address)
{
    Fault fault;
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    bool ok = path_parse(path, address, &fault);
    if (!ok)
        report(&synth->reporter, NULL, 0, "%s", fault.text);
    return ok;
}

static bool fail(PadloomSynth *synth, const char *subject, const char *cause)
{
    report(&synth->reporter, subject, 0, "%s", cause);
    return false;
}

bool padloom_set(PadloomSynth *synth, const char *path, const char *value)
{
    ParamAddress address;
    Value parsed;
    Fault fault;
    int part = path_names_patch(path);
    if (part >= 0)
        return padloom_load_patch(synth, part + 1, value);
    if (!find(synth, path, &address))
        return false;
    if ((param_spec(address)->flags & IS_WAVE_FILE) && *value)
        return synth_load_wave(synth, address, value, false, &fault) || fail(synth, path, fault.text);
    return (value_parse(param_spec(address), value, &parsed, &fault) &&
            synth_set(synth, address, parsed, &fault)) ||
           fail(synth, path, fault.text);
}

bool padloom_set_number(PadloomSynth *synth, const char *path, double value)
{
    ParamAddress address;
    Value taken;
    Fault fault;
    if (!find(synth, path, &address))
        return false;
    return (value_from_number(param_spec(address), value, &taken, &fault) &&
            synth_set(synth, address, taken, &fault)) ||
           fail(synth, path, fault.text);
}

int padloom_get(PadloomSynth *synth, const char *path, char *text, size_t size)
{
    ParamAddress address;
    Value value;
    if (!find(synth, path, &address) || !synth_get(synth, address, &value))
        return -1;
    char *formatted = value_format(param_spec(address), &value);
    int length = formatted ? snprintf(text, size, "%s", formatted) : -1;
    free(formatted);
    value_free(&value);
    return length;
}

bool padloom_get_number(PadloomSynth *synth, const char *path, double *value)
{
    ParamAddress address;
    Value stored;
    if (!find(synth, path, &address))
        return false;
    if (!param_is_numeric(param_spec(address)) || !synth_get(synth, address, &stored))
        return fail(synth, path, "is not a number");
    *value = stored.number;
    return true;
}

bool padloom_find_parameter(PadloomSynth *synth, const char *path, PadloomParameterId *id)
{
    ParamAddress address;
    if (!find(synth, path, &address))
        return false;
    if (!param_takes_controller(address))
        return fail(synth, path, "an event can set only a number or a choice outside bind/ and status/");
    *id = parameter_id_of(address);
    return true;
}

static void tell_host(PadloomSynth *synth, const char *path)
{
    synth->is_in_handler = true;
    synth->change_handler(synth->change_user, path);
    synth->is_in_handler = false;
}

static void tell_of_change(void *synth, ParamAddress address)
{
    tell_host(synth, path_of(address, PATH_FULL).text);
}

static void tell_of_load(void *synth, int part)
{
    ParamPath path = {"setup"};
    if (part != WHOLE_SETUP)
        snprintf(path.text, sizeof path.text, "part/%d/patch", part + 1);
    tell_host(synth, path.text);
}

void padloom_set_change_handler(PadloomSynth *synth, PadloomChangeHandler *handler, void *user)
{
    remote_stop_observing(synth, &synth->host_observer);
    synth->change_handler = handler;
    synth->change_user = user;
    synth->host_observer = (SynthObserver){tell_of_change, tell_of_load, .user = synth};
    if (handler)
        remote_observe(synth, &synth->host_observer);
}

void padloom_panic(PadloomSynth *synth)
{
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    remote_panic(synth);
}
