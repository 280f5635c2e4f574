#include "base/name.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"
#include "base/spelling.h"

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

/* A gap counts only as a minus sign, or where it parts two numbers. */
static void close_gaps(char *name)
{
    char *end = name;
    for (const char *next = name; *next;) {
        size_t gap = strspn(next, " \t_-");
        bool is_before_digit = gap > 0 && is_digit(next[gap]);
        if (gap == 0)
            *end++ = *next++;
        else if ((next == name && *next == '-') ||
                 (is_before_digit && gap > 1 && next[gap - 2] == ' ' && next[gap - 1] == '-'))
            *end++ = '-';
        else if (is_before_digit && end > name && is_digit(end[-1]))
            *end++ = ' ';
        next += gap;
    }
    *end = '\0';
}

char *name_key(const char *name)
{
    utf8proc_uint8_t *folded = NULL;
    if (utf8proc_map((const utf8proc_uint8_t *)name, 0, &folded,
                     UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE | UTF8PROC_CASEFOLD) < 0)
        return NULL;
    close_gaps((char *)folded);
    return (char *)folded;
}

NameMatch name_match(const char *a, const char *b)
{
    if (!*a || !*b)
        return NAMES_DIFFER;
    if (strcmp(a, b) == 0)
        return NAMES_IDENTICAL;
    char *first = name_key(a), *second = name_key(b);
    /* Names that are all gaps have nothing else to tell them apart. */
    bool is_same = first && second && first[*first == '-'] && strcmp(first, second) == 0;
    free(first);
    free(second);
    if (spelling_is_same(a, b))
        return is_same ? NAMES_RESPELT : NAMES_NEAR;
    return is_same ? NAMES_FOLDED : NAMES_DIFFER;
}

/* Unicode does not take these apart into a letter and an accent. None grows by being replaced. */
static const char *const plain_letters[][2] = {{"ø", "o"},  {"ł", "l"}, {"đ", "d"},  {"ð", "d"},
                                               {"ħ", "h"},  {"ı", "i"}, {"æ", "ae"}, {"œ", "oe"},
                                               {"þ", "th"}, {"_", " "}, {"-", " "}};

char *name_search_key(const char *text)
{
    utf8proc_uint8_t *folded = NULL;
    if (utf8proc_map((const utf8proc_uint8_t *)text, 0, &folded,
                     UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                         UTF8PROC_STRIPMARK) < 0)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(plain_letters); i++) {
        size_t from = strlen(plain_letters[i][0]), to = strlen(plain_letters[i][1]);
        for (char *at = (char *)folded; (at = strstr(at, plain_letters[i][0])); at += to) {
            memcpy(at, plain_letters[i][1], to);
            memmove(at + to, at + from, strlen(at + from) + 1);
        }
    }
    return (char *)folded;
}
