/* padloom presets: the user's and the installed banks, as presets of the LV2 plug-in. */
#include "plugin/lv2/presets.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/report.h"
#include "cli/commands.h"
#include "cli/options.h"

static bool write_presets(PadloomSynth *synth, const char *folder)
{
    char usual[PATH_MAX];
    const char *home = getenv("HOME");
    if (!folder && !(home && *home && snprintf(usual, sizeof usual, "%s/.lv2", home) < PATH_MAX)) {
        report(NULL, "padloom", 0, "there is no home folder; name a folder with -o");
        return false;
    }
    PresetTally tally;
    if (!presets_write(synth, folder ? folder : usual, &tally))
        return false;
    printf("%d written to %s/" PRESETS_BUNDLE, tally.written, folder ? folder : usual);
    if (tally.failed > 0)
        printf(", %d failed", tally.failed);
    putchar('\n');
    return tally.failed == 0;
}

static int run(int argc, char **argv)
{
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, DEFAULT_RATE_HZ, 1);
    bool ok = synth != NULL;
    const char *output = NULL, *bank = NULL;
    Arguments arguments = arguments_begin(argc, argv);
    while (ok && arguments_remain(&arguments)) {
        if (arguments_take_text(&arguments, "--bank", &bank))
            ok = !arguments.failed && padloom_add_bank(synth, bank);
        else if (!arguments_take_text(&arguments, "-o", &output))
            arguments_reject(&arguments);
    }
    if (output && !*output)
        arguments_fail(&arguments, "name the folder to write in with -o");
    ok = ok && !arguments.failed && write_presets(synth, output);
    padloom_free(synth);
    return arguments.failed ? EXIT_USAGE : !ok;
}

const Command presets_command = {
    "presets", "Write your banks as presets of the LV2 plug-in",
    "Usage: padloom presets [--bank DIR]... [-o DIR]\n\n"
    "Writes your own banks, and those installed with ZynAddSubFX and Yoshimi, as presets that\n"
    "plug-in hosts list. Run it again after changing a bank. The factory patches are presets already.\n\n"
    "  --bank DIR         an extra folder of patches; may be repeated\n"
    "  -o DIR             where to put " PRESETS_BUNDLE " (default: ~/.lv2)\n",
    run};
