/* The OSC commands that suit a control, as OSCQuery describes them. Those that answer with a listing are
 * left out. Any thread. */
#pragma once

#include <stdbool.h>

enum { MOST_COMMAND_NUMBERS = 3 };

typedef struct {
    const char *path; /* with no leading slash */
    const char *types;
    const char *help;
    bool in_part;
    struct {
        int min, max;
    } ranges[MOST_COMMAND_NUMBERS]; /* of the arguments of type `i`, by position */
} QueryCommand;

extern const QueryCommand query_commands[];
extern const int query_command_count;
