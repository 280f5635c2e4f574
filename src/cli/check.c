/* padloom check: reads files as playing would, and says what is wrong with them. */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "cli/commands.h"
#include "cli/config.h"
#include "cli/play_options.h"
#include "padloom/tools.h"

static bool check_config(const char *path)
{
    PlayOptions options = {0};
    char *words[] = {(char *)play_command.name, (char *)"--config", (char *)path};
    bool ok = play_options_read(&options, COUNT_OF(words), words) == EXIT_SUCCESS;
    play_options_destroy(&options);
    return ok;
}

static bool claim_config(void *user, const PadloomIniEntry *entries, size_t count)
{
    bool *is_config = user;
    *is_config = config_is_likely(entries, count, &play_command);
    return *is_config;
}

static bool check_file(const char *path)
{
    bool is_config = false;
    PadloomCheckOptions options = {.size = sizeof options, .claim = claim_config, .user = &is_config};
    char description[160], line[512];
    if (!padloom_check_file(path, &options, description, sizeof description) ||
        (is_config && !check_config(path)))
        return false;
    snprintf(line, sizeof line, "%.300s: ok, %s", path, is_config ? "configuration" : description);
    utf8_make_printable(line);
    puts(line);
    return true;
}

static int run(int argc, char **argv)
{
    const char *path = NULL;
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!arguments_take_operand(&arguments, &path))
            arguments_reject(&arguments);
    if (!path)
        arguments_fail(&arguments, "name a file");
    if (arguments.failed)
        return EXIT_USAGE;

    bool ok = true;
    for (arguments = arguments_begin(argc, argv); arguments_remain(&arguments);)
        ok &= arguments_take_operand(&arguments, &path) && check_file(path);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

const Command check_command = {
    "check", "Check patch, setup, set list, configuration, .xiz, .xmz, MIDI and tuning files",
    "Usage: padloom check FILE...\n\n"
    "Reads each file as playing it would, and reports every fault as FILE:LINE: CAUSE.\n"
    "It also warns of lines that have no effect.\n",
    run};
