/* padloom params: the parameter table, for people and for programs. */
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/number.h"
#include "base/report.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "params/path.h"
#include "params/value.h"

static const char *const type_names[] = {"real", "integer", "choice", "list", "text", "target"};
static const char *const curve_names[] = {"linear", "log", "quartic", "doubling"};

static const char *default_text(const ParamSpec *spec, NumberText *number)
{
    if (!param_is_numeric(spec))
        return spec->initial_text;
    if (spec->type == TYPE_TARGET)
        return "none";
    *number = number_text(spec->initial);
    return spec->type == TYPE_CHOICE ? spec->choices[(int)spec->initial] : number->text;
}

/* Parts, layers and the like are shown by their first. */
static ParamPath shown_path(ParamAddress address)
{
    return path_of(address, address.scope == SCOPE_PART ? PATH_FULL : PATH_SHORTEST);
}

static void print_text(ParamAddress address)
{
    const ParamSpec *spec = param_spec(address);
    NumberText number;
    const char *initial = default_text(spec, &number);
    printf("%-28s %s; ", shown_path(address).text, value_range_text(spec).text);
    if (spec->flags & READ_ONLY)
        printf("read only\n");
    else
        printf("default %s%s\n", *initial ? initial : "empty", spec->flags & ROUTABLE ? "; routable" : "");
    printf("%-28s %s\n", "", spec->help);
}

static void print_member(const char *name, const char *text)
{
    printf(", \"%s\": ", name);
    json_write_string(stdout, text);
}

static void print_json(ParamAddress address)
{
    const ParamSpec *spec = param_spec(address);
    NumberText number;
    printf("  {\"number\": %d", spec->number);
    print_member("path", shown_path(address).text);
    print_member("full_path", path_of(address, PATH_FULL).text);
    print_member("type", type_names[spec->type]);
    print_member("unit", spec->unit);
    if (spec->type == TYPE_REAL || spec->type == TYPE_INTEGER) {
        printf(", \"default\": %s, \"min\": %s, \"max\": %s", default_text(spec, &number),
               number_text(spec->min).text, number_text(spec->max).text);
        print_member("curve", curve_names[spec->curve]);
    } else {
        print_member("default", default_text(spec, &number));
    }
    for (int i = 0; spec->choices && i <= (int)spec->max; i++)
        printf("%s\"%s\"%s", i ? ", " : ", \"choices\": [", spec->choices[i], i == (int)spec->max ? "]" : "");
    print_member("range", value_range_text(spec).text);
    printf(
        ", \"instances\": %d, \"smoothed\": %s, \"shapes_tables\": %s, \"routable\": %s, \"read_only\": %s",
        param_scopes[address.scope].instances, spec->flags & SMOOTH ? "true" : "false",
        spec->flags & TABLE ? "true" : "false", spec->flags & ROUTABLE ? "true" : "false",
        spec->flags & READ_ONLY ? "true" : "false");
    print_member("help", spec->help);
    printf("}");
}

static int print_matching(const char *word, bool is_json)
{
    int shown = 0;
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        for (int item = 0; item < param_scopes[scope].spec_count; item++) {
            ParamAddress address = {scope, 0, 0, item};
            if (!strcasestr(path_of(address, PATH_FULL).text, word))
                continue;
            if (is_json)
                printf("%s\n", shown ? "," : "[");
            (is_json ? print_json : print_text)(address);
            shown++;
        }
    }
    if (is_json && shown > 0)
        printf("\n]\n");
    return shown;
}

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

    if (print_matching(word, is_json) > 0)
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
