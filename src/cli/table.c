/* padloom table: a patch's tables, or one of Csound's, as looped WAV files. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/spelling.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "control/synth.h"
#include "export/tables.h"

enum { NAME_BYTES = 48 };

/* The patch's name in letters, digits and hyphens, which suit any file system and SFZ player. */
static void name_files(const Settings *patch, char name[NAME_BYTES])
{
    const char *title = settings_text(patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_NAME}, "");
    size_t length = 0;
    for (const char *at = title; *at && length < NAME_BYTES - 1; at++) {
        char letter = ascii_lower(*at);
        if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))
            name[length++] = letter;
        else if (length > 0 && name[length - 1] != '-')
            name[length++] = '-';
    }
    length -= length > 0 && name[length - 1] == '-';
    name[length] = '\0';
    if (length == 0)
        memcpy(name, "patch", sizeof "patch");
}

static bool export_patch(const SynthOptions *options, const char *folder, const TableExport *export)
{
    PadloomSynth *synth = synth_options_new_synth(options, PADLOOM_OFFLINE, export->seed);
    if (!synth)
        return false;
    char name[NAME_BYTES];
    name_files(&synth->setup.patches[0], name);
    bool ok = export_patch_tables(&synth->setup.patches[0], folder, name, export);
    if (ok)
        printf("%s/%s.sfz\n", folder, name);
    padloom_free(synth);
    return ok;
}

static bool export_gen(const char *text, const char *path, const TableExport *export)
{
    GenPadsynth gen;
    Fault fault;
    if (gen_padsynth_parse(text, &gen, &fault))
        return export_gen_table(&gen, path, export);
    report(NULL, "--gen", 0, "%s", fault.text);
    return false;
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    TableExport export = {.seed = 1};
    const char *output = NULL;
    const char *gen = NULL;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) && !arguments_take_text(&arguments, "-o", &output) &&
            !arguments_take_text(&arguments, "--gen", &gen) &&
            !arguments_take_flag(&arguments, "--mono", &export.is_mono) &&
            !arguments_take_integer(&arguments, "--seed", 0, UINT64_MAX, &export.seed) &&
            (options.patch || !arguments_take_operand(&arguments, &options.patch)))
            arguments_reject(&arguments);
    if (gen && (options.patch || options.setup || options.sets.count > 0))
        arguments_fail(&arguments, "--gen describes the whole table, so it takes no patch");
    if (!output)
        arguments_fail(&arguments, "name the %s with -o", gen ? "WAV file" : "folder");
    else if (!gen && (file_has_extension(output, ".wav") || file_has_extension(output, ".sfz")))
        arguments_fail(&arguments, "a patch has many tables, so -o takes a folder, not '%s'", output);
    export.rate_hz = options.rate_hz ? options.rate_hz : DEFAULT_RATE_HZ;
    int status = arguments.failed
                     ? EXIT_USAGE
                     : !(gen ? export_gen(gen, output, &export) : export_patch(&options, output, &export));
    synth_options_destroy(&options);
    return status;
}

const Command table_command = {
    "table", "Export tables as looped WAV files, with an SFZ map",
    "Usage: padloom table [OPTION]... [P] -o FOLDER\n"
    "       padloom table --gen LIST [--rate HZ] [--seed N] -o OUT.wav\n\n"
    "Writes a looped WAV for each zone of a patch's pad layers, and an SFZ file that maps "
    "them.\n\n" SYNTH_OPTIONS_USAGE
    "  --gen LIST         make one table from the arguments of Csound's GENpadsynth instead, as in\n"
    "                     'f 1 0 262144 \"padsynth\" 261.6 25 1 1 1 1  1 0.5 0.3'\n"
    "  --mono             write the left channel only\n"
    "  --rate HZ          22050 to 192000 (default: 48000)\n"
    "  --seed N           decides the phases (default: 1)\n",
    run};
