/* The punctuation of one INI line: comments, brackets and quotes. Any thread but the audio thread. */
#pragma once

#include <stdio.h>

typedef struct {
    enum { LINE_EMPTY, LINE_SECTION, LINE_ENTRY, LINE_CONTINUATION, LINE_BAD } kind;
    char *name;  /* of the section or the key */
    char *value; /* without its quotes; empty for a section */
    const char *fault;
} IniLine;

/* Works in place. */
IniLine ini_line_read(char *line);

/* Writes `key = value` and a newline, so that ini_parse() gives back exactly `value`, whatever it holds. */
void ini_write_entry(FILE *out, const char *key, const char *value);
