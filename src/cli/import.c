/* padloom import: ZynAddSubFX and Yoshimi instruments, or banks of them, as patch files. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "padloom/tools.h"

typedef struct {
    int imported, failed;
} Tally;

static bool count(void *user, const char *file, bool is_imported)
{
    (void)file;
    Tally *tally = user;
    tally->imported += is_imported;
    tally->failed += !is_imported;
    return true;
}

static bool import(const char *input, const char *output)
{
    Tally tally = {0};
    PadloomImportOptions options = {.size = sizeof options, .progress = count, .user = &tally};
    bool ok = padloom_import(input, output, &options);
    if (tally.failed > 0)
        printf("%d imported, %d failed\n", tally.imported, tally.failed);
    else if (tally.imported > 0)
        printf("%d imported\n", tally.imported);
    return ok;
}

static int run(int argc, char **argv)
{
    const char *input = NULL;
    const char *output = NULL;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_text(&arguments, "-o", &output) &&
            (input || !arguments_take_operand(&arguments, &input)))
            arguments_reject(&arguments);
    if (!input)
        arguments_fail(&arguments, "name an instrument or a folder, a session or a scale");
    if (!output || !*output)
        arguments_fail(&arguments, "name the patch file or folder to write with -o");
    return input && output && !arguments.failed ? !import(input, output) : EXIT_USAGE;
}

const Command import_command = {
    "import", "Turn ZynAddSubFX and Yoshimi files into patches and setups",
    "Usage: padloom import IN -o OUT\n\n"
    "Writes a .xiz or .xiy instrument as a patch file that sounds the same as loading it. If IN is\n"
    "a bank, or a folder of banks, OUT becomes the same, with files named NNN-name.ini.\n"
    "A .xmz session is written as a setup, and so is a .xsz or .tun scale.\n"
    "Anything that cannot be converted is listed in a warning, and in a comment in the file.\n",
    run};
