/* Comparing the names that users give to sounds, in any script. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>

typedef enum {
    NAMES_DIFFER,
    NAMES_NEAR, /* Two names, such as "Take 1-2" and "Take 12". One may stand in where the other is missing.
                 */
    /* The rest are one name. */
    NAMES_FOLDED,  /* but for letter case beyond ASCII, or how accents are encoded */
    NAMES_RESPELT, /* but for ASCII letter case, spaces, hyphens and underscores */
    NAMES_IDENTICAL
} NameMatch;

/* An empty name matches nothing. */
NameMatch name_match(const char *a, const char *b);

static inline bool name_is_same(const char *a, const char *b)
{
    return name_match(a, b) >= NAMES_FOLDED;
}

/* The caller frees what these two return, which is NULL for what is not UTF-8 and when memory runs out. The
 * first is equal for two spellings of one name. The second is in lower case with no accents, and spaces part
 * its words. */
char *name_key(const char *name);
char *name_search_key(const char *text);
