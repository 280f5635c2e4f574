/* padloom check: reads files as playing would, and says what is wrong with them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "cli/commands.h"
#include "cli/play_options.h"
#include "control/library/setups.h"
#include "control/settings/patch_file.h"
#include "control/settings/read.h"
#include "control/settings/warnings.h"
#include "formats/midi_file.h"
#include "formats/sound_file.h"

static void print_verdict(const char *path, const char *kind, const char *name)
{
    char line[512];
    snprintf(line, sizeof line, "%.300s: ok, %s%s%.120s%s", path, kind, name ? " '" : "", name ? name : "",
             name ? "'" : "");
    utf8_make_printable(line);
    puts(line);
}

/* Takes the patch over. */
static bool pass_patch(const char *path, const char *kind, Settings *patch)
{
    settings_warn(patch, path, NULL);
    print_verdict(path, kind, settings_text(patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_NAME}, NULL));
    settings_clear(patch);
    return true;
}

static bool check_setup(const char *path, const IniFile *ini, const IniEntry *telling)
{
    Setup setup;
    if (!setup_read_file(&(BankFolders){0}, path, &setup, NULL))
        return false;
    if (strcmp(ini->entries[0].section, "patch") == 0)
        report_warning(NULL, path, telling->line, "this line makes the file a setup, which --patch refuses");
    setup_warn(&setup, path, NULL);
    print_verdict(path, "setup",
                  settings_text(&setup.master, (ParamAddress){SCOPE_MASTER, .item = P_SETUP_NAME}, NULL));
    setup_clear(&setup);
    return true;
}

static bool check_config(const char *path)
{
    PlayOptions options = {0};
    char *words[] = {(char *)play_command.name, (char *)"--config", (char *)path};
    bool ok = play_options_read(&options, COUNT_OF(words), words) == EXIT_SUCCESS;
    if (ok)
        print_verdict(path, "configuration", NULL);
    play_options_destroy(&options);
    return ok;
}

static bool check_ini(const char *path, const IniFile *ini)
{
    if (config_is_likely(ini, &play_command))
        return check_config(path);
    const IniEntry *telling = ini_find_setup_entry(ini);
    if (telling)
        return check_setup(path, ini, telling);
    Settings patch;
    return patch_from_ini(path, ini, &patch, NULL) && pass_patch(path, "patch", &patch);
}

static bool check_settings(const char *path)
{
    FileContents file;
    IniFile ini = {0};
    Settings patch;
    bool is_xiz = false;
    bool ok = patch_file_read(path, &file, &is_xiz, NULL) &&
              (is_xiz ? patch_from_xiz(path, file.bytes, file.size, &patch, NULL) &&
                            pass_patch(path, "instrument", &patch)
                      : ini_parse(path, file.bytes, file.size, &ini, NULL) && check_ini(path, &ini));
    ini_free(&ini);
    free(file.bytes);
    return ok;
}

static bool check_midi(const char *path)
{
    MidiFile midi;
    if (!midi_file_load(path, &midi, NULL))
        return false;
    if (round(midi.length_s * DEFAULT_RATE_HZ) > (double)sound_file_max_frames("out.wav", 2))
        report_warning(NULL, path, 0,
                       "at %d Hz it passes the 4 GiB that a WAV file holds; render it to .flac",
                       DEFAULT_RATE_HZ);
    char kind[64];
    snprintf(kind, sizeof kind, "MIDI file of %.1f s", midi.length_s);
    print_verdict(path, kind, NULL);
    midi_file_free(&midi);
    return true;
}

static bool check_tuning(const char *path, bool (*load)(PadloomSynth *, const char *), const char *kind)
{
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, DEFAULT_RATE_HZ, 1);
    bool ok = synth && load(synth, path);
    if (ok)
        print_verdict(path, kind, NULL);
    padloom_free(synth);
    return ok;
}

static bool check_scale(const char *path)
{
    return check_tuning(path, padloom_load_scale, "scale");
}

static bool check_key_map(const char *path)
{
    return check_tuning(path, padloom_load_key_map, "keyboard map");
}

/* `render` takes a MIDI file by any name. A pipe is left alone, as it can be read only once. */
static bool begins_as_midi(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    char head[12];
    size_t size = fread(head, 1, sizeof head, file);
    fclose(file);
    return midi_file_is_likely(head, size);
}

static bool check_file(const char *path)
{
    static const struct {
        const char *extension;
        bool (*check)(const char *path);
    } readers[] = {{".mid", check_midi},   {".midi", check_midi},  {".rmi", check_midi},
                   {".smf", check_midi},   {".kar", check_midi},   {".scl", check_scale},
                   {".ascl", check_scale}, {".kbm", check_key_map}};
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++)
        if (file_has_extension(path, readers[i].extension))
            return readers[i].check(path);
    return begins_as_midi(path) ? check_midi(path) : check_settings(path);
}

static int run(int argc, char **argv)
{
    const char *path = NULL;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_operand(&arguments, &path))
            arguments_reject(&arguments);
    if (!path)
        arguments_fail(&arguments, "name a file");
    if (arguments.failed)
        return EXIT_USAGE;

    bool ok = true;
    for (arguments = arguments_begin(argc, argv); arguments_remain(&arguments);)
        ok &= arguments_take_operand(&arguments, &path) && check_file(path);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

const Command check_command = {
    "check", "Check patch, setup, configuration, .xiz, MIDI and Scala files",
    "Usage: padloom check FILE...\n\n"
    "Reads each file as playing it would, and reports every fault as FILE:LINE: CAUSE.\n"
    "It also warns of lines that have no effect.\n",
    run};
