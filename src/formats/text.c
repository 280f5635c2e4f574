#include "formats/text.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "formats/foreign.h"

enum { END_OF_FILE_MARK = 0x1A, NO_BREAK_SPACE = 0xA0, SNIFFED_BYTES = 512, MAX_GROWTH = 3 };

typedef struct {
    const char *mark, *name;
    size_t width, ascii_at;
} Encoding;

static const Encoding western = {"", "CP1252", 1, 0};

static size_t size_without_padding(const char *bytes, size_t size)
{
    while (size > 0 && (bytes[size - 1] == '\0' || bytes[size - 1] == END_OF_FILE_MARK))
        size--;
    return size;
}

/* Text that is mostly ASCII shows a wide encoding by where its zero bytes fall. NULL for a narrow one. */
static const Encoding *find_wide_encoding(const char *bytes, size_t size)
{
    static const Encoding encodings[] = {{"\xFF\xFE\0\0", "UTF-32LE", 4, 0},
                                         {"\0\0\xFE\xFF", "UTF-32BE", 4, 3},
                                         {"\xFF\xFE", "UTF-16LE", 2, 0},
                                         {"\xFE\xFF", "UTF-16BE", 2, 1}};
    for (size_t i = 0; i < COUNT_OF(encodings); i++)
        if (size >= encodings[i].width && memcmp(bytes, encodings[i].mark, encodings[i].width) == 0)
            return &encodings[i];
    size = size_without_padding(bytes, size);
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
            return &encodings[i];
    }
    return NULL;
}

/* Appends to `*out`, and returns false if it had to stop early. */
static bool convert(const Encoding *encoding, const char *bytes, size_t size, char **out)
{
    iconv_t converter = iconv_open("UTF-8", encoding->name);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = MAX_GROWTH * size;
    while (iconv(converter, (char **)&bytes, &size, out, &room) == (size_t)-1 && encoding == &western) {
        /* Windows reads the five bytes that its code page leaves out as the codes of the same number. */
        *out = mempcpy(*out, (char[]){'\xC2', *bytes++}, 2);
        size--;
    }
    iconv_close(converter);
    return size == 0;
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
static bool convert_narrow(const char *bytes, size_t size, char **out, const char **doubtful)
{
    for (size_t length = 0; size > 0; bytes += length, size -= length) {
        for (length = 1; length < size && bytes[length - 1] != '\n' && bytes[length - 1] != '\r';)
            length++;
        if (utf8_is_valid(bytes, length)) {
            *out = mempcpy(*out, bytes, length);
            continue;
        }
        if (!*doubtful && !looks_western(bytes, length))
            *doubtful = *out;
        if (!convert(&western, bytes, length, out))
            return false;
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
    const char *refusal = foreign_by_content(name, bytes, size);
    char *text = refusal ? NULL : calloc(MAX_GROWTH * size + 1, 1);
    if (!text) {
        report(reporter, name, 0, "%s", refusal ? refusal : "out of memory");
        return NULL;
    }
    const Encoding *wide = find_wide_encoding(bytes, size);
    size_t used = size_without_padding(bytes, size);
    while (wide && used % wide->width != 0 && used < size)
        used++; /* These belong to the last character. */
    char *end = text;
    const char *doubtful = NULL;
    bool is_whole = wide ? convert(wide, bytes, used, &end) : convert_narrow(bytes, used, &end, &doubtful);

    int doubtful_line = 0;
    int line = 1;
    char *out = text;
    const char *in = text;
    for (char plain = 0; in < end && ((uint8_t)*in >= ' ' || (*in && strchr("\t\n\r\f", *in)));) {
        doubtful_line = in == doubtful ? line : doubtful_line;
        in += simplify(in, &plain);
        line += plain == '\n';
        if (plain)
            *out++ = plain;
    }
    if (in < end)
        report(reporter, name, line, "this is not a text file: it holds the byte 0x%02X", (uint8_t)*in);
    else if (!is_whole)
        report(reporter, name, line, "the %s text is damaged here", wide ? wide->name : "8-bit");
    if (in < end || !is_whole) {
        free(text);
        return NULL;
    }
    if (doubtful_line)
        report_warning(reporter, name, doubtful_line,
                       "this is not UTF-8, and was read as Windows-1252; if it looks wrong, save the file "
                       "as UTF-8");
    *out = '\0';
    return text;
}

char *text_next_line(char **rest)
{
    return *rest && **rest ? strsep(rest, "\n") : NULL;
}
