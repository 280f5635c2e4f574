/* padloom patches: every bank and its programs, or every setup. */
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "cli/commands.h"
#include "cli/options.h"

static void print_name(const char *name)
{
    char shown[NAME_MAX + 1];
    snprintf(shown, sizeof shown, "%s", name);
    utf8_make_printable(shown);
    puts(shown);
}

static bool print_patch(void *user, const PadloomPatch *patch)
{
    int *last_bank = user;
    if (patch->bank != *last_bank) {
        printf("%sBank %d: ", *last_bank < 0 ? "" : "\n", patch->bank);
        print_name(patch->bank_name);
    }
    *last_bank = patch->bank;
    printf("  %03d  ", patch->program);
    print_name(patch->name);
    return true;
}

static bool print_setup(void *user, const char *name)
{
    (void)user;
    print_name(name);
    return true;
}

static int run(int argc, char **argv)
{
    PadloomSynth *synth = padloom_new(PADLOOM_OFFLINE, DEFAULT_RATE_HZ, 1);
    bool ok = synth != NULL, lists_setups = false;
    Arguments arguments = arguments_begin(argc, argv);
    while (ok && arguments_remain(&arguments)) {
        const char *folder = NULL;
        if (arguments_take_flag(&arguments, "--setups", &lists_setups))
            continue;
        if (!arguments_take_text(&arguments, "--bank", &folder))
            arguments_reject(&arguments);
        ok = !arguments.failed && padloom_add_bank(synth, folder);
    }
    ok &= !arguments.failed;
    if (ok && lists_setups)
        padloom_list_setups(synth, print_setup, NULL);
    else if (ok)
        padloom_list_patches(synth, print_patch, &(int){-1});
    padloom_free(synth);
    return arguments.failed ? EXIT_USAGE : !ok;
}

const Command patches_command = {
    "patches", "List the banks and their patches",
    "Usage: padloom patches [--bank DIR]... [--setups]\n\n"
    "Lists each bank with its number for Bank Select, and each patch with its program number\n"
    "and its name for --patch. Programs count from 1.\n\n"
    "  --setups           list the names for --setup instead\n",
    run};
