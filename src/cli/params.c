/* padloom params: the parameter table, for people and for programs. */
#include <stdlib.h>

#include "base/report.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "export/param_list.h"

static int run(int argc, char **argv)
{
    bool is_json = false, wants_all = false;
    const char *word = "";
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_flag(&arguments, "--json", &is_json) &&
            !arguments_take_flag(&arguments, "--all", &wants_all) &&
            (*word || !arguments_take_operand(&arguments, &word)))
            arguments_reject(&arguments);
    if (arguments.failed)
        return EXIT_USAGE;

    if (!is_json && !wants_all && !*word) {
        param_list_write_ordinary(stdout);
        printf("\n  Advanced parameters, which imported instruments use, are left out; --all lists them.\n");
        return EXIT_SUCCESS;
    }
    if (param_list_write(stdout, word, is_json) > 0)
        return EXIT_SUCCESS;
    report(NULL, "padloom", 0, "no parameter's path holds '%s'", word);
    return EXIT_FAILURE;
}

const Command params_command = {
    "params", "List the parameters",
    "Usage: padloom params [--all] [--json] [WORD]\n\n"
    "Lists the ordinary parameters, or all whose path holds WORD, with range and default.\n\n"
    "  --all              the advanced ones too\n"
    "  --json             as a JSON array, with the advanced ones\n",
    run};
