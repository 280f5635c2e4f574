/* Cuts spaces and tabs off both ends of a text, in place. Any thread. */
#pragma once

#include <string.h>

static inline char *text_trim(char *text)
{
    text += strspn(text, " \t");
    char *end = text + strlen(text);
    while (end > text && (end[-1] == ' ' || end[-1] == '\t'))
        *--end = '\0';
    return text;
}
