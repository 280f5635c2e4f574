/* Comparing words, whatever the locale. Any thread. */
#pragma once

#include <stdbool.h>

static inline char ascii_lower(char letter)
{
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

/* Whether two names differ only in letter case, spaces, hyphens and underscores. */
bool spelling_is_same(const char *a, const char *b);

/* The edits that turn one word into the other, a swap of neighbours counting as one. Only the first 127
 * bytes of each are compared. */
int spelling_distance(const char *a, const char *b);
