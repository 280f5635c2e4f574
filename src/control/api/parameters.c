/* The public calls that take paths, file names and text. Control thread. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>

#include "control/library/patches.h"
#include "control/remote/loads.h"
#include "control/settings/save.h"
#include "control/synth.h"
#include "control/settings/wave_files.h"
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

static bool check_part(PadloomSynth *synth, int part, const char *subject)
{
    if (part < 1 || part > MAX_PARTS)
        report(&synth->reporter, subject, 0, "there is no part %d; parts run from 1 to %d", part, MAX_PARTS);
    return part >= 1 && part <= MAX_PARTS;
}

bool padloom_load_patch(PadloomSynth *synth, int part, const char *patch)
{
    BankPatch found;
    return check_part(synth, part, patch) &&
           patch_find(&synth->banks, patch, NULL, &found, &synth->reporter) &&
           synth_load_patch(synth, part - 1, &found, &synth->reporter);
}

bool padloom_load_setup(PadloomSynth *synth, const char *setup)
{
    SetupPlace found;
    return setup_find(setup, &found, &synth->reporter) &&
           remote_load_found_setup(synth, &found, &synth->reporter);
}

bool padloom_save_patch(PadloomSynth *synth, int part, const char *file)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    return check_part(synth, part, file) &&
           patch_save(file, &synth->setup.patches[part - 1], &synth->reporter);
}

bool padloom_save_setup(PadloomSynth *synth, const char *file)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    return setup_save(file, &synth->setup, &synth->reporter);
}

bool padloom_add_bank(PadloomSynth *synth, const char *folder)
{
    DIR *readable = opendir(folder);
    if (!readable)
        return fail(synth, folder, strerror(errno));
    closedir(readable);
    synth_catch_up(synth, CATCH_UP_PROGRAMS);
    for (int part = 0; part < MAX_PARTS; part++)
        programs_forget(synth, part);
    return bank_folders_add(&synth->banks, folder) || fail(synth, folder, strerror(errno));
}
