#include "formats/xiz_text.h"

#define ZLIB_CONST
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

#include "base/file.h"
#include "base/memory.h"
#include "formats/text.h"

enum { GZIP_ONLY = 16, UNPACK_STEP_BYTES = 1 << 16 };

static bool is_gzip(const void *bytes, size_t size)
{
    return size >= 2 && memcmp(bytes, "\x1F\x8B", 2) == 0;
}

bool xiz_has_extension(const char *path)
{
    return file_has_extension(path, ".xiz") || file_has_extension(path, ".xiy") ||
           file_has_extension(path, ".xmz") || file_has_extension(path, ".xsz");
}

bool xiz_is_likely(const char *bytes, size_t size)
{
    static const char leading[] = " \t\r\n\xEF\xBB\xBF\xFE\xFF"; /* and the zeros of wide encodings */
    size_t at = 0;
    while (at < size && memchr(leading, bytes[at], sizeof leading))
        at++;
    return is_gzip(bytes, size) || (at < size && bytes[at] == '<');
}

static int last_line(const FileContents *text)
{
    int line = 1;
    for (size_t at = 0; at < text->size; at++)
        line += text->bytes[at] == '\n';
    return line;
}

/* Returns zlib's last status, which is Z_OK only past the limit. */
static int inflate_all(z_stream *stream, FileContents *plain)
{
    int status = Z_OK;
    for (size_t capacity = 0; status == Z_OK && plain->size <= XIZ_MAX_BYTES;) {
        if (!memory_reserve(&plain->bytes, &capacity, plain->size + UNPACK_STEP_BYTES, 1))
            return Z_MEM_ERROR;
        stream->next_out = (Bytef *)plain->bytes + plain->size;
        stream->avail_out = UNPACK_STEP_BYTES;
        status = inflate(stream, Z_NO_FLUSH);
        plain->size += UNPACK_STEP_BYTES - stream->avail_out;
        if (status == Z_STREAM_END && is_gzip(stream->next_in, stream->avail_in))
            status = inflateReset(stream);
    }
    return plain->size > XIZ_MAX_BYTES ? Z_OK : status;
}

static bool gunzip(const char *name, const char *bytes, size_t size, FileContents *plain,
                   const Reporter *reporter)
{
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)size};
    int status = Z_MEM_ERROR;
    if (inflateInit2(&stream, GZIP_ONLY + MAX_WBITS) == Z_OK)
        status = inflate_all(&stream, plain);
    if (status == Z_OK)
        report(reporter, name, last_line(plain), "this unpacks to more than the limit of %d MiB",
               XIZ_MAX_BYTES >> 20);
    else if (status == Z_BUF_ERROR)
        report(reporter, name, last_line(plain), "the file is cut short: its gzip data ends here");
    else if (status == Z_MEM_ERROR)
        report(reporter, name, 0, "out of memory");
    else if (status != Z_STREAM_END)
        report(reporter, name, last_line(plain), "the gzip data is damaged: %s",
               stream.msg ? stream.msg : zError(status));
    inflateEnd(&stream);
    return status == Z_STREAM_END;
}

/* The programs write whatever was typed or pasted into a comment, but XML forbids control characters. */
static void blank_control_characters(FileContents *plain)
{
    if (memchr(plain->bytes, '\0', plain->size) || !xiz_is_likely(plain->bytes, plain->size))
        return; /* a wide encoding, or no XML at all */
    for (char *at = plain->bytes; at < plain->bytes + plain->size; at++)
        if ((unsigned char)*at < ' ' && *at != '\t' && *at != '\n' && *at != '\r')
            *at = ' ';
}

/* One may follow blank lines or another, say version="1.0f", or name an encoding that no longer holds. */
static void blank_declarations(char *text)
{
    for (const char *end = text; end;) {
        text += strspn(text, " \t\n");
        end = strncasecmp(text, "<?xml", strlen("<?xml")) == 0 ? strchr(text, '>') : NULL;
        for (; end && text <= end; text++)
            *text = *text == '\n' ? '\n' : ' ';
    }
}

char *xiz_text_unpack(const char *name, const char *bytes, size_t size, const Reporter *reporter)
{
    if (size > XIZ_MAX_BYTES) {
        report(reporter, name, 0, "is larger than the limit of %d MiB", XIZ_MAX_BYTES >> 20);
        return NULL;
    }
    FileContents plain = {0};
    bool ok = false;
    if (is_gzip(bytes, size)) {
        ok = gunzip(name, bytes, size, &plain, reporter);
    } else {
        plain = (FileContents){malloc(size + 1), size};
        ok = plain.bytes != NULL;
        if (!ok)
            report(reporter, name, 0, "out of memory");
        else if (size > 0)
            memcpy(plain.bytes, bytes, size);
    }
    char *text = NULL;
    if (ok) {
        blank_control_characters(&plain);
        text = text_decode(name, plain.bytes, plain.size, reporter);
    }
    free(plain.bytes);
    if (text)
        blank_declarations(text);
    return text;
}
