/* OSC address patterns: `?`, `*`, `[a-z]`, `[!a-z]` and `{one,other}`. None of them matches a slash.
 * Matching never backtracks: for a given name its time is linear in the pattern's length. Any thread. */
#pragma once

#include <stdbool.h>

bool osc_is_pattern(const char *path);

/* Matches the leading words of `pattern` with those of `name` until either runs out, and moves both past
 * them. Neither starts with a slash. False when a word differs. */
bool osc_pattern_advance(const char **pattern, const char **name);
