/* padloom plot: a patch as an SVG picture. */
#include <stdlib.h>

#include "base/file.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "padloom/tools.h"

enum { MIDDLE_C = 60, HIGHEST_KEY = 127 };

static bool write_picture(const char *svg, const char *output)
{
    if (!output) {
        fputs(svg, stdout);
        return true;
    }
    FileSave save;
    if (!file_save_begin(&save, output, NULL))
        return false;
    fputs(svg, save.stream);
    return file_save_commit(&save);
}

static int run(int argc, char **argv)
{
    SynthOptions options = {0};
    const char *output = NULL;
    uint64_t layer = 1;
    uint64_t key = MIDDLE_C;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(&options, &arguments) && !arguments_take_text(&arguments, "-o", &output) &&
            !arguments_take_integer(&arguments, "--layer", 1, PADLOOM_MAX_LAYERS, &layer) &&
            !arguments_take_integer(&arguments, "--key", 0, HIGHEST_KEY, &key) &&
            (options.patch || !arguments_take_operand(&arguments, &options.patch)))
            arguments_reject(&arguments);
    if (output && *file_extension(output) && !file_has_extension(output, ".svg"))
        arguments_fail(&arguments, "the picture is SVG, so its name cannot end in '%s'",
                       file_extension(output));
    PadloomSynth *synth = arguments.failed ? NULL : synth_options_new_synth(&options, PADLOOM_OFFLINE, 1);
    char *svg = synth ? padloom_plot(synth, 1, (int)layer, (int)key) : NULL;
    bool ok = svg && write_picture(svg, output);
    free(svg);
    padloom_free(synth);
    synth_options_destroy(&options);
    return arguments.failed ? EXIT_USAGE : !ok;
}

const Command plot_command = {
    "plot", "Draw a patch as SVG",
    "Usage: padloom plot [OPTION]... [P] [-o OUT.svg]\n\n"
    "Draws a layer's envelopes and filter curve, and a pad layer's spectrum and profile, to standard\n"
    "output unless -o names a file.\n\n" SYNTH_OPTIONS_USAGE
    "  --layer N          the layer to draw (default: 1)\n"
    "  --key N            the MIDI key to draw it for (default: 60)\n"
    "  --rate HZ          22050 to 192000 (default: 48000)\n",
    run};
