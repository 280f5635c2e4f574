/* The public calls that set and read parameters by path. Control thread. */
#include <stdio.h>
#include <stdlib.h>

#include "control/catch_up.h"
#include "control/changes.h"
#include "control/settings/wave_files.h"
#include "control/synth.h"
#include "control/values.h"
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
        return (wave_file_read(value, NULL, &parsed, &fault) &&
                synth_set_wave(synth, address, parsed, &fault)) ||
               fail(synth, path, fault.text);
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
