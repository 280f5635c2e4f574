/* Reads files and values as playing would, and says what is wrong with them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/number.h"
#include "control/library/program_map.h"
#include "control/setlist/list_file.h"
#include "control/settings/patch_file.h"
#include "control/settings/read.h"
#include "control/settings/session_file.h"
#include "control/settings/tuning_file.h"
#include "control/settings/warnings.h"
#include "control/synth.h"
#include "formats/midi_file.h"
#include "formats/sound_file.h"
#include "params/path.h"
#include "tools/ini.h"
#include "tools/options.h"

enum { USUAL_RATE_HZ = 48000 };

typedef struct {
    const char *path;
    PadloomIniHandler *claim;
    Reporter reporter;
    char *description;
    size_t size;
} Check;

static void describe(const Check *check, const char *kind, const char *name)
{
    if (name)
        snprintf(check->description, check->size, "%s '%.120s'", kind, name);
    else
        snprintf(check->description, check->size, "%s", kind);
}

/* Takes the patch over. */
static bool pass_patch(const Check *check, const char *kind, Settings *patch)
{
    settings_warn(patch, check->path, &check->reporter);
    describe(check, kind, settings_text(patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_NAME}, NULL));
    settings_clear(patch);
    return true;
}

/* Takes the setup over. */
static bool pass_setup(const Check *check, const char *kind, Setup *setup)
{
    setup_warn(setup, check->path, &check->reporter);
    program_map_warn(&setup->master, &(BankFolders){0}, check->path, &check->reporter);
    describe(check, kind,
             settings_text(&setup->master, (ParamAddress){SCOPE_MASTER, .item = P_SETUP_NAME}, NULL));
    setup_clear(setup);
    return true;
}

static bool check_setup(const Check *check, const IniFile *ini, const IniEntry *telling)
{
    Setup setup;
    if (!setup_read_file(&(BankFolders){0}, check->path, &setup, &check->reporter))
        return false;
    if (strcmp(ini->entries[0].section, "patch") == 0)
        report_warning(&check->reporter, check->path, telling->line,
                       "this line makes the file a setup, which --patch refuses");
    return pass_setup(check, "setup", &setup);
}

/* A missing sound does not stop a gig, but it does fail the check before one. */
static bool check_setlist(const Check *check)
{
    Setlist list;
    if (!setlist_read(check->path, &(BankFolders){0}, &list, &check->reporter))
        return false;
    int missing = 0;
    for (int i = 0; i < list.count; i++)
        missing += !list.songs[i].has_sound;
    if (missing > 0)
        report(&check->reporter, check->path, 0, "%d of its %d songs cannot be played", missing, list.count);
    else
        describe(check, "set list", list.name);
    setlist_clear(&list);
    return missing == 0;
}

static bool check_ini(const Check *check, const IniFile *ini)
{
    if (check->claim && ini_hand_over(check->path, ini, check->claim, &check->reporter))
        return true;
    if (setlist_is_likely(ini))
        return check_setlist(check);
    const IniEntry *telling = ini_find_setup_entry(ini);
    if (telling)
        return check_setup(check, ini, telling);
    Settings patch;
    return patch_from_ini(check->path, ini, &patch, &check->reporter) && pass_patch(check, "patch", &patch);
}

static bool check_xml(const Check *check, const FileContents *file)
{
    Settings patch;
    Setup setup;
    if (session_is_likely(check->path, file->bytes, file->size))
        return setup_from_xmz(check->path, file->bytes, file->size, &setup, &check->reporter) &&
               pass_setup(check, "session", &setup);
    return patch_from_xiz(check->path, file->bytes, file->size, &patch, &check->reporter) &&
           pass_patch(check, "instrument", &patch);
}

static bool check_settings(const Check *check)
{
    FileContents file;
    IniFile ini = {0};
    bool is_xiz = false;
    bool ok = patch_file_read(check->path, &file, &is_xiz, &check->reporter) &&
              (is_xiz ? check_xml(check, &file)
                      : ini_parse(check->path, file.bytes, file.size, &ini, &check->reporter) &&
                            check_ini(check, &ini));
    ini_free(&ini);
    free(file.bytes);
    return ok;
}

static bool check_midi(const Check *check)
{
    MidiFile midi;
    if (!midi_file_load(check->path, &midi, &check->reporter))
        return false;
    if (round(midi.length_s * USUAL_RATE_HZ) > (double)sound_file_max_frames("out.wav", 2))
        report_warning(&check->reporter, check->path, 0,
                       "at %d Hz it exceeds the 4 GiB that a WAV file holds; render it to .flac",
                       USUAL_RATE_HZ);
    char kind[64];
    snprintf(kind, sizeof kind, "MIDI file of %s s", number_fixed(midi.length_s, 1).text);
    describe(check, kind, NULL);
    midi_file_free(&midi);
    return true;
}

static bool check_tuning(const Check *check, bool (*load)(PadloomSynth *, const char *), const char *kind)
{
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, USUAL_RATE_HZ, 1);
    if (synth)
        padloom_set_report_handler(synth, check->reporter.handler, check->reporter.user);
    else
        report(&check->reporter, check->path, 0, "out of memory");
    bool ok = synth && load(synth, check->path);
    if (ok)
        describe(check, kind, NULL);
    padloom_free(synth);
    return ok;
}

static bool check_scale(const Check *check)
{
    return check_tuning(check, padloom_load_scale, "scale");
}

static bool check_key_map(const Check *check)
{
    return check_tuning(check, padloom_load_key_map, "keyboard map");
}

/* Rendering takes a MIDI file by any name. */
static bool begins_as_midi(const char *path)
{
    char head[12];
    return midi_file_is_likely(head, file_peek(path, head, sizeof head));
}

static bool check_file(const Check *check)
{
    static const struct {
        const char *extension;
        bool (*check)(const Check *check);
    } readers[] = {{".mid", check_midi}, {".midi", check_midi}, {".rmi", check_midi},
                   {".smf", check_midi}, {".kar", check_midi},  {".kbm", check_key_map}};
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++)
        if (file_has_extension(check->path, readers[i].extension))
            return readers[i].check(check);
    if (tuning_has_scale_extension(check->path))
        return check_scale(check);
    return begins_as_midi(check->path) ? check_midi(check) : check_settings(check);
}

bool padloom_check_file(const char *file, const PadloomCheckOptions *options, char *description, size_t size)
{
    PadloomCheckOptions given = {0};
    options_copy(&given, sizeof given, options);
    if (size > 0)
        *description = '\0';
    return check_file(&(Check){file, given.claim, {given.handler, given.user}, description, size});
}

static bool check_parameter(const char *path, const char *text, Fault *fault)
{
    ParamAddress address;
    Value value;
    Fault cause;
    if (path_names_patch(path) >= 0)
        return true;
    if (!path_parse(path, &address, fault))
        return false;
    if (param_spec(address)->flags & READ_ONLY)
        return refuse(fault, "%s is read-only", path);
    if (!value_parse(param_spec(address), text, &value, &cause))
        return refuse(fault, "%s: %s", path, cause.text);
    value_free(&value);
    return true;
}

bool padloom_check_value(const char *path, const char *value, PadloomReportHandler *handler, void *user)
{
    Fault fault;
    if (check_parameter(path, value, &fault))
        return true;
    report(&(Reporter){handler, user}, NULL, 0, "%s", fault.text);
    return false;
}

void padloom_check_loaded(PadloomSynth *synth, int part, const char *file)
{
    if (part == 0) {
        setup_warn(&synth->setup, file, &synth->reporter);
        program_map_warn(&synth->setup.master, &synth->banks, file, &synth->reporter);
    } else if (part >= 1 && part <= MAX_PARTS) {
        settings_warn(&synth->setup.patches[part - 1], file, &synth->reporter);
    }
}
