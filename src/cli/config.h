/* A configuration file: INI whose keys are a command's long flags. Main thread.
 * The command's usage text tells what the flags are, so a new flag needs nothing here. */
#pragma once

#include "cli/commands.h"
#include "cli/options.h"
#include "padloom/tools.h"

/* Holds the words that the options point to. Start it zeroed. */
typedef struct {
    char **words;
    size_t count, capacity;
} Config;

/* Takes the next of the arguments into the options, or fails on it. */
typedef void OptionTaker(void *options, Arguments *arguments);

/* Whether the file's first key is one of the command's flags. */
bool config_is_likely(const PadloomIniEntry *entries, size_t count, const Command *command);

/* Gives `take` each entry as a flag. Reports every fault as `file:line: cause`. */
bool config_read(Config *config, const char *path, const Command *command, OptionTaker *take, void *options);
void config_destroy(Config *config);
