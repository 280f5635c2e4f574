#include "formats/ini_line.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/text.h"

static const char blanks[] = " \t";
static const char number_starts[] = "0123456789.+-";

static bool is_one_of(char letter, const char *letters)
{
    return letter && strchr(letters, letter);
}

/* `C#4` and `Pad #2` are values. So is `1;2`, for it is better refused than read as 1. */
static char *find_comment(char *text)
{
    char *at = text;
    for (; *at; at++) {
        bool follows_blank = at == text || is_one_of(at[-1], blanks);
        if (*at == ';' && (follows_blank || !is_one_of(at[1 + strspn(at + 1, blanks)], number_starts)))
            break;
        if (*at == '#' && follows_blank && !is_one_of(at[1], "0123456789"))
            break;
    }
    return at;
}

static bool is_only_comment(const char *text)
{
    text += strspn(text, blanks);
    return !*text || is_one_of(*text, ";#");
}

/* Reads \xHH or \uHHHH, and returns its length; 0 when there is none. */
static size_t read_code(const char *text, unsigned long *code)
{
    if (text[0] != '\\' || !is_one_of(text[1], "xu"))
        return 0;
    size_t digits = text[1] == 'x' ? 2 : 4;
    char hex[5] = "";
    if (strspn(strncat(hex, text + 2, digits), "0123456789abcdefABCDEF") < digits)
        return 0;
    *code = strtoul(hex, NULL, 16);
    return *code == 0 || (*code >= 0xD800 && *code <= 0xDFFF) ? 0 : 2 + digits;
}

static char *put_utf8(char *out, unsigned long code)
{
    if (code >= 0x800)
        *out++ = (char)(0xE0 | code >> 12);
    if (code >= 0x80)
        *out++ = (char)((code >= 0x800 ? 0x80 : 0xC0) | (code >> 6 & 0x3F));
    *out++ = (char)(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
    return out;
}

/* Between double quotes, codes and \" \\ \n are escapes; other backslashes are plain. */
static void unescape(char *text)
{
    char *out = text;
    for (const char *in = text; *in;) {
        unsigned long code = 0;
        size_t length = read_code(in, &code);
        if (length > 0) {
            out = put_utf8(out, code);
            in += length;
        } else {
            bool is_escape = *in == '\\' && is_one_of(in[1], "\"\\n");
            in += is_escape;
            *out++ = is_escape && *in == 'n' ? '\n' : *in;
            in++;
        }
    }
    *out = '\0';
}

/* Editors curl quotes either way, so any of a family opens and any closes. */
static const char *const quote_families[][3] = {
    {"\""}, {"'"}, {"\u201C", "\u201D", "\u201E"}, {"\u2018", "\u2019", "\u201A"}};

/* 0 unless `text` starts with a quote of this family. */
static size_t quote_length(const char *text, size_t family)
{
    const char *const *quotes = quote_families[family];
    for (size_t i = 0; i < COUNT_OF(quote_families[0]) && quotes[i]; i++)
        if (strncmp(text, quotes[i], strlen(quotes[i])) == 0)
            return strlen(quotes[i]);
    return 0;
}

/* A value is quoted only if nothing but a comment follows the closing quote. */
static char *read_value(char *text)
{
    text += strspn(text, blanks);
    for (size_t i = 0; i < COUNT_OF(quote_families); i++) {
        char *inside = text + quote_length(text, i);
        if (inside == text)
            continue;
        for (char *at = inside; *at; at += 1 + (i == 0 && *at == '\\' && at[1])) {
            size_t length = quote_length(at, i);
            if (length > 0 && is_only_comment(at + length)) {
                *at = '\0';
                if (i == 0)
                    unescape(inside);
                return inside;
            }
        }
    }
    *find_comment(text) = '\0';
    return text_trim(text);
}

/* As in C4, F#2 or Bb-1. */
static bool starts_with_note(const char *text)
{
    return is_one_of(*text, "ABCDEFGabcdefg") && is_one_of(text[1 + is_one_of(text[1], "#b")], "0123456789-");
}

IniLine ini_line_read(char *line)
{
    bool is_indented = is_one_of(*line, blanks);
    line += strspn(line, blanks);
    if (is_only_comment(line))
        return (IniLine){LINE_EMPTY, NULL, NULL, NULL};
    if (*line == '[') {
        char *close = strchr(line, ']');
        if (!close || !is_only_comment(close + 1))
            return (IniLine){LINE_BAD,
                             .fault = close ? "text follows the section's ']'" : "the section has no ']'"};
        *close = '\0';
        return (IniLine){LINE_SECTION, text_trim(line + 1), close, NULL};
    }
    char *sign = line + strcspn(line, "=:;#");
    if (is_one_of(*sign, "=:") && sign > line) {
        *sign = '\0';
        return (IniLine){LINE_ENTRY, text_trim(line), read_value(sign + 1), NULL};
    }
    if (is_indented && (is_one_of(*line, number_starts) || *line == '|' || starts_with_note(line)))
        return (IniLine){LINE_CONTINUATION, NULL, read_value(line), NULL};
    return (IniLine){LINE_BAD, .fault = "expected 'key = value', '[section]' or a '; comment'"};
}

static bool needs_quotes(const char *value)
{
    size_t length = strlen(value);
    for (size_t i = 0; i < length; i++)
        if (value[i] < ' ' || value[i] > '~' || is_one_of(value[i], ";#\"'\\"))
            return true;
    return length > 0 && (value[0] == ' ' || value[length - 1] == ' ');
}

/* Returns the code of a character that reading would simplify, and its length; else 0. */
static unsigned find_unusual_space(const char *text, size_t *length)
{
    const unsigned char *at = (const unsigned char *)text;
    *length = at[0] == 0xC2 && at[1] == 0xA0 ? 2 : 3;
    if (*length == 2)
        return 0xA0;
    unsigned code =
        (at[0] & 0xF0) == 0xE0 && at[1] ? (at[0] & 0xFU) << 12 | (at[1] & 0x3FU) << 6 | (at[2] & 0x3FU) : 0;
    return code == 0x202F || code == 0x2009 || code == 0x3000 || code == 0xFEFF || code == 0x200B ? code : 0;
}

void ini_write_entry(FILE *out, const char *key, const char *value)
{
    if (!needs_quotes(value)) {
        fprintf(out, "%s =%s%s\n", key, *value ? " " : "", value);
        return;
    }
    fprintf(out, "%s = \"", key);
    for (size_t length = 0; *value; value += length) {
        unsigned space = find_unusual_space(value, &length);
        length = space ? length : 1;
        if (space)
            fprintf(out, "\\u%04x", space);
        else if (is_one_of(*value, "\"\\\n"))
            fprintf(out, "\\%c", *value == '\n' ? 'n' : *value);
        else if ((unsigned char)*value < ' ')
            fprintf(out, "\\x%02x", *value);
        else
            fputc(*value, out);
    }
    fputs("\"\n", out);
}
