/* padloom table: a patch's tables, or one of Csound's, as looped WAV files. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "padloom/tools.h"

static bool export_patch(const SynthOptions *options, uint64_t seed, bool is_mono, const char *folder)
{
    PadloomSynth *synth = synth_options_new_synth(options, PADLOOM_OFFLINE, seed);
    PadloomTableOptions how = {.size = sizeof how, .is_mono = is_mono};
    char *map = synth ? padloom_export_tables(synth, 1, folder, &how) : NULL;
    bool ok = map != NULL;
    if (ok)
        puts(map);
    free(map);
    padloom_free(synth);
    return ok;
}

/* A message that names no file is about the list. */
static void name_the_flag(void *user, const PadloomReport *message)
{
    (void)user;
    report_as(message->severity, NULL, message->file ? message->file : "--gen", message->line, "%s",
              message->cause);
}

static bool export_gen(const SynthOptions *options, uint64_t seed, const char *list, const char *path)
{
    PadloomSynth *synth = synth_options_new_empty(options, PADLOOM_OFFLINE, seed);
    if (!synth)
        return false;
    padloom_set_report_handler(synth, name_the_flag, NULL);
    bool ok = padloom_export_gen(synth, list, path);
    padloom_free(synth);
    return ok;
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    uint64_t seed = 1;
    bool is_mono = false;
    const char *output = NULL;
    const char *gen = NULL;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) && !arguments_take_text(&arguments, "-o", &output) &&
            !arguments_take_text(&arguments, "--gen", &gen) &&
            !arguments_take_flag(&arguments, "--mono", &is_mono) &&
            !arguments_take_integer(&arguments, "--seed", 0, UINT64_MAX, &seed) &&
            (options.patch || !arguments_take_operand(&arguments, &options.patch)))
            arguments_reject(&arguments);
    if (gen && (options.patch || options.setup || options.sets.count > 0))
        arguments_fail(&arguments, "--gen describes the whole table, so it takes no patch");
    if (!output)
        arguments_fail(&arguments, "name the %s with -o", gen ? "WAV file" : "folder");
    else if (!gen && (file_has_extension(output, ".wav") || file_has_extension(output, ".sfz")))
        arguments_fail(&arguments, "a patch has many tables, so -o takes a folder, not '%s'", output);
    int status = arguments.failed ? EXIT_USAGE
                                  : !(gen ? export_gen(&options, seed, gen, output)
                                          : export_patch(&options, seed, is_mono, output));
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
    "  --seed N           the random seed for the phases (default: 1)\n",
    run};
