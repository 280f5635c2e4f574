#include "formats/text.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

enum { END_OF_FILE_MARK = 0x1A, NO_BREAK_SPACE = 0xA0, SNIFFED_BYTES = 512, MAX_GROWTH = 3 };

/* Text that is mostly ASCII shows a wide encoding by where its zero bytes fall. NULL for a narrow one. */
static const char *find_wide_encoding(const uint8_t *bytes, size_t size)
{
    static const struct {
        const char *mark, *name;
        size_t width, ascii_at;
    } encodings[] = {{"\xFF\xFE\0\0", "UTF-32LE", 4, 0},
                     {"\0\0\xFE\xFF", "UTF-32BE", 4, 3},
                     {"\xFF\xFE", "UTF-16LE", 2, 0},
                     {"\xFE\xFF", "UTF-16BE", 2, 1}};
    for (size_t i = 0; i < COUNT_OF(encodings); i++)
        if (size >= encodings[i].width && memcmp(bytes, encodings[i].mark, encodings[i].width) == 0)
            return encodings[i].name;
    size = size < SNIFFED_BYTES ? size : SNIFFED_BYTES;
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        size_t width = encodings[i].width;
        size_t ascii = 0;
        for (size_t at = 0; at + width <= size; at += width) {
            bool fits = true;
            for (size_t byte = 0; byte < width; byte++)
                fits &= (bytes[at + byte] != 0) == (byte == encodings[i].ascii_at);
            ascii += fits;
        }
        if (3 * ascii > size / width)
            return encodings[i].name;
    }
    return NULL;
}

/* Appends to `*out`, and returns false if it had to stop early. */
static bool convert(const char *encoding, const char *bytes, size_t size, char **out)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = MAX_GROWTH * size;
    bool ok = iconv(converter, (char **)&bytes, &size, out, &room) != (size_t)-1;
    iconv_close(converter);
    return ok;
}

/* Western text has neither long runs of high bytes nor whole UTF-8 characters among them. */
static bool looks_western(const char *line, size_t length)
{
    for (size_t at = 0, run = 0; at < length; at++) {
        run = (uint8_t)line[at] > 0x7F && (uint8_t)line[at] != NO_BREAK_SPACE ? run + 1 : 0;
        if (run > 2 || utf8_character_length(line + at, length - at) > 1)
            return false;
    }
    return true;
}

/* Line by line, since a file that was edited on two systems may mix the two. */
static bool convert_narrow(const char *bytes, size_t size, char **out, int *doubtful_line)
{
    int line = 1;
    for (const char *end = bytes + size; bytes < end; line++) {
        const char *newline = memchr(bytes, '\n', end - bytes);
        size_t length = (newline ? newline + 1 : end) - bytes;
        char *start = *out;
        if (utf8_is_valid(bytes, length)) {
            *out = mempcpy(start, bytes, length);
        } else if (!convert("CP1252", bytes, length, out)) {
            *out = start;
            if (!convert("ISO-8859-1", bytes, length, out))
                return false;
        }
        if (!*doubtful_line && !utf8_is_valid(bytes, length) && !looks_western(bytes, length))
            *doubtful_line = line;
        bytes += length;
    }
    return true;
}

/* Returns how many bytes at `text` stand for `*plain`, which is 0 for something invisible. */
static size_t simplify(const char *text, char *plain)
{
    static const struct {
        const char *text;
        char plain;
    } forms[] = {{"\r\r\n", '\n'}, {"\r\n", '\n'},  {"\r", '\n'},    {"\f", ' '},      {"\u00A0", ' '},
                 {"\u202F", ' '},  {"\u2009", ' '}, {"\u3000", ' '}, {"\uFEFF", '\0'}, {"\u200B", '\0'}};
    *plain = *text;
    for (size_t i = 0; (*text < ' ' || *text > '~') && i < COUNT_OF(forms); i++) {
        if (strncmp(text, forms[i].text, strlen(forms[i].text)) == 0) {
            *plain = forms[i].plain;
            return strlen(forms[i].text);
        }
    }
    return 1;
}

char *text_decode(const char *name, const void *bytes, size_t size, const Reporter *reporter)
{
    char *text = calloc(MAX_GROWTH * size + 1, 1);
    if (!text) {
        report(reporter, name, 0, "out of memory");
        return NULL;
    }
    const char *encoding = find_wide_encoding(bytes, size);
    char *end = text;
    int doubtful_line = 0;
    bool is_whole =
        encoding ? convert(encoding, bytes, size, &end) : convert_narrow(bytes, size, &end, &doubtful_line);
    while (end > text && (end[-1] == '\0' || end[-1] == END_OF_FILE_MARK))
        end--;
    *end = '\0';

    int line = 1;
    char *out = text;
    const char *in = text;
    for (char plain = 0; in < end && ((uint8_t)*in >= ' ' || (*in && strchr("\t\n\r\f", *in)));) {
        in += simplify(in, &plain);
        line += plain == '\n';
        if (plain)
            *out++ = plain;
    }
    if (in < end)
        report(reporter, name, line, "this is not a text file: it holds the byte 0x%02X", (uint8_t)*in);
    else if (!is_whole)
        report(reporter, name, line, "the %s text is damaged here", encoding ? encoding : "8-bit");
    if (in < end || !is_whole) {
        free(text);
        return NULL;
    }
    if (doubtful_line)
        report(reporter, name, doubtful_line,
               "warning: this is not UTF-8, and was read as Windows-1252; if it looks wrong, save the file "
               "as UTF-8");
    *out = '\0';
    return text;
}

char *text_next_line(char **rest)
{
    return *rest && **rest ? strsep(rest, "\n") : NULL;
}

char *text_trim(char *text)
{
    text += strspn(text, " \t");
    char *end = text + strlen(text);
    while (end > text && (end[-1] == ' ' || end[-1] == '\t'))
        *--end = '\0';
    return text;
}
