#include "service/osc/pattern.h"

#include <stdint.h>
#include <string.h>

/* Bit n is set when the pattern so far can match the first n letters of a word. */
typedef uint64_t Reach;
enum { MAX_WORD_LETTERS = 63 };

typedef struct {
    const char *start, *end;
} Span;

static bool is_in_set(Span set, char letter)
{
    bool is_negated = set.start < set.end && *set.start == '!';
    for (const char *at = set.start + is_negated; at < set.end; at++) {
        char low = *at;
        if (set.end - at > 2 && at[1] == '-')
            at += 2;
        if (letter >= low && letter <= *at)
            return !is_negated;
    }
    return is_negated;
}

static Reach past_set(Reach reach, Span set, Span word)
{
    Reach next = 0;
    for (int n = 0; n < word.end - word.start; n++)
        if ((reach >> n & 1) && is_in_set(set, word.start[n]))
            next |= (Reach)2 << n;
    return next;
}

static Reach past_text(Reach reach, const char *text, size_t length, Span word)
{
    Reach next = 0;
    for (size_t n = 0; n + length <= (size_t)(word.end - word.start); n++)
        if ((reach >> n & 1) && memcmp(word.start + n, text, length) == 0)
            next |= (Reach)1 << (n + length);
    return next;
}

static Reach past_alternatives(Reach reach, Span list, Span word)
{
    Reach next = 0;
    for (const char *at = list.start; at <= list.end; at++) {
        size_t length = strcspn(at, ",}");
        next |= past_text(reach, at, length, word);
        at += length;
    }
    return next;
}

static bool word_matches(Span pattern, Span word)
{
    if (word.end - word.start > MAX_WORD_LETTERS)
        return false;
    Reach reach = 1;
    for (const char *at = pattern.start; at < pattern.end && reach; at++) {
        if (*at == '*') {
            reach |= -reach; /* every bit from the lowest up */
        } else if (*at == '?') {
            reach <<= 1;
        } else if (*at == '[' || *at == '{') {
            Span inside = {at + 1, memchr(at, *at == '[' ? ']' : '}', pattern.end - at)};
            if (!inside.end)
                return false;
            reach = *at == '[' ? past_set(reach, inside, word) : past_alternatives(reach, inside, word);
            at = inside.end;
        } else {
            reach = past_text(reach, at, 1, word);
        }
    }
    return reach >> (word.end - word.start) & 1;
}

static Span take_word(const char **path)
{
    Span word = {*path, strchrnul(*path, '/')};
    *path = word.end + (*word.end == '/');
    return word;
}

bool osc_is_pattern(const char *path)
{
    return strpbrk(path, "*?[{") != NULL;
}

bool osc_pattern_advance(const char **pattern, const char **name)
{
    while (**pattern && **name)
        if (!word_matches(take_word(pattern), take_word(name)))
            return false;
    return true;
}
