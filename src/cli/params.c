/* padloom params: the parameter table, for people and for programs. */
#include <stdlib.h>

#include "base/report.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "export/param_list.h"

static int run(int argc, char **argv)
{
    bool is_json = false;
    const char *word = "";
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_flag(&arguments, "--json", &is_json) &&
            (*word || !arguments_take_operand(&arguments, &word)))
            arguments_reject(&arguments);
    if (arguments.failed)
        return EXIT_USAGE;

    if (param_list_write(stdout, word, is_json) > 0)
        return EXIT_SUCCESS;
    report(NULL, "padloom", 0, "no parameter's path holds '%s'", word);
    return EXIT_FAILURE;
}

const Command params_command = {
    "params", "List the parameters",
    "Usage: padloom params [--json] [WORD]\n\n"
    "Lists every parameter, or those whose path holds WORD, with range and default.\n\n"
    "  --json             as a JSON array\n",
    run};
