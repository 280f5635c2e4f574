/* padloom params: the parameter table, for people and for programs. */
#include <stdio.h>
#include <stdlib.h>

#include "base/report.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "padloom/tools.h"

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

    bool has_advanced = is_json || wants_all || *word;
    char *list = padloom_describe_parameters(word, (is_json ? PADLOOM_DESCRIBE_JSON : 0) |
                                                       (has_advanced ? PADLOOM_DESCRIBE_ADVANCED : 0));
    bool has_rows = list && *list;
    if (has_rows)
        printf("%s%s", list,
               has_advanced ? ""
                            : "\n  Advanced parameters, which imported instruments use, are left out; --all "
                              "lists them.\n");
    else if (list)
        report(NULL, "padloom", 0, "no parameter's path contains '%s'", word);
    else
        report(NULL, "padloom", 0, "out of memory");
    free(list);
    return has_rows ? EXIT_SUCCESS : EXIT_FAILURE;
}

const Command params_command = {
    "params", "List the parameters",
    "Usage: padloom params [--all] [--json] [WORD]\n\n"
    "Lists the ordinary parameters, or all whose path contains WORD, with their ranges and defaults.\n\n"
    "  --all              include the advanced parameters\n"
    "  --json             print a JSON array, including the advanced parameters\n",
    run};
