/* padloom capture: a recorded note as a patch file. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "padloom/tools.h"

enum { HIGHEST_KEY = 127, NO_KEY, SUMMARY_BYTES = 1024 };

static int run(int argc, char **argv)
{
    const char *input = NULL;
    const char *output = NULL;
    uint64_t key = NO_KEY;
    PadloomCaptureOptions options = {.size = sizeof options};
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_text(&arguments, "-o", &output) &&
            !arguments_take_text(&arguments, "--plot", &options.plot_file) &&
            !arguments_take_integer(&arguments, "--key", 0, HIGHEST_KEY, &key) &&
            !arguments_take_flag(&arguments, "--keep-formants", &options.keeps_formants) &&
            (input || !arguments_take_operand(&arguments, &input)))
            arguments_reject(&arguments);
    if (!input)
        arguments_fail(&arguments, "name a recording");
    if (!output || !*output)
        arguments_fail(&arguments, "name the patch file to write with -o");
    else if (*file_extension(output) && !file_has_extension(output, ".ini"))
        arguments_fail(&arguments, "a patch is an .ini file, so its name cannot end in '%s'",
                       file_extension(output));
    if (options.plot_file && *file_extension(options.plot_file) &&
        !file_has_extension(options.plot_file, ".svg"))
        arguments_fail(&arguments, "the picture is SVG, so its name cannot end in '%s'",
                       file_extension(options.plot_file));
    if (!input || !output || arguments.failed)
        return EXIT_USAGE;
    options.has_key = key != NO_KEY;
    options.key = (int)key;
    char summary[SUMMARY_BYTES];
    bool ok = padloom_capture(input, output, &options, summary, sizeof summary);
    fputs(summary, stdout);
    return !ok;
}

const Command capture_command = {
    "capture", "Turn a recorded note into a patch",
    "Usage: padloom capture [OPTION]... IN -o OUT.ini\n\n"
    "Finds the note in a sound file of up to 60 seconds, and writes a patch that plays it across the\n"
    "keyboard, in tune. A chord or a noise becomes a texture.\n\n"
    "  --key N            the note's MIDI key, where 60 is middle C (default: find it)\n"
    "  --keep-formants    keep the formants in place on every key, which suits voices\n"
    "  --plot FILE        draw the recording and the patch together, as SVG\n",
    run};
