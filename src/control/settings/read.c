#include "control/settings/read.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "control/settings/wave_files.h"
#include "params/path.h"

enum { MAX_FAULTS = 20 };

typedef struct {
    const char *name;
    const Reporter *reporter;
    Setup *setup;
    bool is_patch;
    int faults;
    const IniFile *ini;
    bool has_frame_lengths;
} Reading;

static bool is_in_patch(ParamAddress address)
{
    return param_scopes[address.scope].in_patch && address.part == 0;
}

typedef struct {
    char text[2 * PATH_BYTES];
} EntryPath;

static EntryPath path_in(const IniEntry *entry)
{
    EntryPath path;
    snprintf(path.text, sizeof path.text, "%s%s%s", entry->section, *entry->section ? "/" : "", entry->key);
    return path;
}

static bool address_of(const IniEntry *entry, ParamAddress *address, Fault *fault)
{
    return path_parse(path_in(entry).text, address, fault);
}

int ini_entry_names_patch(const IniEntry *entry)
{
    return entry->key ? path_names_patch(path_in(entry).text) : -1;
}

static const Setting *find_earlier(const Reading *reading, ParamAddress address)
{
    const Setting *earlier = settings_find(setup_settings(reading->setup, address), address);
    /* With no line, it came from a patch that the setup names. */
    return earlier && earlier->line > 0 ? earlier : NULL;
}

static bool take_value(Reading *reading, ParamAddress address, Value value, int line, Fault *fault)
{
    Settings *settings = setup_settings(reading->setup, address);
    const Setting *earlier = find_earlier(reading, address);
    bool conflicts = earlier && !value_is_same(&earlier->value, &value);
    if (!earlier && settings_reserve(settings)) {
        settings_put(settings, address, value, line);
        return true;
    }
    value_free(&value);
    if (conflicts)
        return refuse(fault, "%s was given another value on line %d; keep one",
                      path_of(address, PATH_SHORTEST).text, earlier->line);
    return earlier || refuse(fault, "out of memory");
}

/* A frame length may follow its file. A faulty one is reported in its own turn. */
static void take_frame_lengths(Reading *reading)
{
    const IniFile *ini = reading->ini;
    reading->has_frame_lengths = true;
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++) {
        ParamAddress address;
        Value value;
        Fault fault;
        if (entry->key && strstr(entry->key, "length") && address_of(entry, &address, &fault) &&
            address.scope == SCOPE_LAYER && (!reading->is_patch || is_in_patch(address)) &&
            param_is_same(address, wave_row(address, P_WAVE_1_FRAME_LENGTH)) &&
            value_parse(param_spec(address), entry->value, &value, &fault))
            take_value(reading, address, value, entry->line, &fault);
    }
}

static bool take_wave_file(Reading *reading, ParamAddress address, const IniEntry *entry, Fault *fault)
{
    ParamPath path = path_of(address, PATH_SHORTEST);
    ParamAddress table = wave_row(address, P_WAVE_1_TABLE);
    const Setting *earlier = find_earlier(reading, wave_row(address, P_WAVE_1_CUSTOM_WAVE));
    earlier = earlier ? earlier : find_earlier(reading, table);
    if (earlier)
        return refuse(fault, "%s: line %d has given this wave already; keep one", path.text, earlier->line);
    if (!reading->has_frame_lengths)
        take_frame_lengths(reading);
    int frame_length = (int)setup_number(reading->setup, wave_row(address, P_WAVE_1_FRAME_LENGTH));
    WaveFile wave;
    Fault cause;
    if (!wave_file_read(entry->value, reading->name, frame_length, &wave, &cause))
        return refuse(fault, "%s: %s", path.text, cause.text);
    if (*wave.warning.text)
        report_warning(reading->reporter, reading->name, entry->line, "%s: %s", path.text, wave.warning.text);
    settings_unset(setup_settings(reading->setup, table), table);
    return take_value(reading, wave_row(address, wave.row), wave.value, entry->line, fault) &&
           take_value(reading, wave_row(address, P_WAVE_1_WAVE), (Value){.number = WAVE_CUSTOM}, entry->line,
                      fault);
}

static bool take_entry(Reading *reading, const IniEntry *entry, Fault *fault)
{
    ParamAddress address;
    if (ini_entry_names_patch(entry) >= 0)
        return !reading->is_patch || refuse(fault, "only a setup file (--setup) can name a part's patch");
    if (!address_of(entry, &address, fault))
        return false;
    const ParamSpec *spec = param_spec(address);
    ParamPath path = path_of(address, PATH_SHORTEST);
    if (spec->flags & READ_ONLY)
        return refuse(fault, "%s is read-only", path.text);
    if (spec->flags & IS_ACTION)
        return refuse(fault, "%s is a command, not a setting; a binding may have it as its target",
                      path.text);
    if (reading->is_patch && !is_in_patch(address))
        return refuse(fault, "%s belongs in a setup file (--setup), not in a patch", path.text);
    if (spec->flags & IS_WAVE_FILE)
        return !*entry->value || take_wave_file(reading, address, entry, fault);

    Value value;
    Fault cause;
    if (!value_parse(spec, entry->value, &value, &cause))
        return refuse(fault, "%s: %s", path.text, cause.text);
    return take_value(reading, address, value, entry->line, fault);
}

/* A later format may use keys that mean nothing here, so this is all that is worth saying about it. */
bool ini_check_format(const char *name, const IniFile *ini, const Reporter *reporter)
{
    for (const IniEntry *entry = ini->entries; entry < ini->entries + ini->count; entry++) {
        double format = 0;
        if (entry->key && strcmp(entry->key, "format") == 0 && number_read(entry->value, &format) &&
            format >= FILE_FORMAT + 1) {
            report(reporter, name, entry->line,
                   "format %.20s needs a newer Padloom; this one reads format %d", entry->value, FILE_FORMAT);
            return false;
        }
    }
    return true;
}

bool ini_check_sets_something(const char *name, const IniFile *ini, const Reporter *reporter)
{
    for (size_t i = 0; i < ini->count; i++)
        if (ini->entries[i].key)
            return true;
    report(reporter, name, 0, "it sets nothing, so the settings stay as they are");
    return false;
}

static bool read_entries(Reading *reading)
{
    const IniFile *ini = reading->ini;
    if (ini->count == 0)
        report_warning(reading->reporter, reading->name, 0,
                       "the file sets nothing, so every setting has its default");
    else if (!ini_check_format(reading->name, ini, reading->reporter))
        return false;
    bool is_section_known = true;
    for (size_t i = 0; i < ini->count && reading->faults < MAX_FAULTS; i++) {
        const IniEntry *entry = &ini->entries[i];
        ParamAddress first;
        Fault fault;
        if (!entry->key)
            is_section_known = path_parse_folder(entry->section, &first, &fault);
        if (entry->key ? is_section_known && !take_entry(reading, entry, &fault) : !is_section_known) {
            report(reading->reporter, reading->name, entry->line, "%s", fault.text);
            reading->faults++;
        }
    }
    if (reading->faults > 0)
        setup_clear(reading->setup);
    return reading->faults == 0;
}

bool patch_from_ini(const char *name, const IniFile *ini, Settings *patch, const Reporter *reporter)
{
    Setup setup = {0};
    bool ok = read_entries(&(Reading){name, reporter, &setup, true, .ini = ini});
    *patch = setup.patches[0];
    return ok;
}

bool setup_from_ini(const char *name, const IniFile *ini, Setup *setup, const Reporter *reporter)
{
    return read_entries(&(Reading){name, reporter, setup, false, .ini = ini});
}

const IniEntry *ini_find_setup_entry(const IniFile *ini)
{
    for (size_t i = 0, unknown = 0; i < ini->count && unknown < MAX_FAULTS; i++) {
        ParamAddress address;
        Fault fault;
        if (!ini->entries[i].key)
            continue;
        if (ini_entry_names_patch(&ini->entries[i]) >= 0)
            return &ini->entries[i];
        if (!address_of(&ini->entries[i], &address, &fault))
            unknown++;
        else if (!is_in_patch(address))
            return &ini->entries[i];
    }
    return NULL;
}
