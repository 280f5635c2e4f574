#include "service/osc/packet.h"

#include <string.h>

enum { WORD_BYTES = 4 };

static const char bundle_mark[8] = "#bundle";

/* What is left to read: always whole words. */
typedef struct {
    const uint8_t *at;
    size_t size;
} Reader;

typedef struct {
    Reader rest;
    OscTag tag;
} OpenBundle;

static bool skip(Reader *reader, size_t size)
{
    if (size > reader->size)
        return false;
    reader->at += size;
    reader->size -= size;
    return true;
}

static bool take_word(Reader *reader, uint32_t *word)
{
    const uint8_t *at = reader->at;
    if (!skip(reader, WORD_BYTES))
        return false;
    *word = (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
    return true;
}

/* Skips `size` bytes and the zeros that fill their last word. */
static bool skip_padded(Reader *reader, size_t size)
{
    if (!skip(reader, size))
        return false;
    for (; reader->size % WORD_BYTES != 0; skip(reader, 1))
        if (*reader->at != 0)
            return false;
    return true;
}

static bool skip_text(Reader *reader)
{
    return skip_padded(reader, strnlen((const char *)reader->at, reader->size) + 1);
}

static bool skip_argument(Reader *reader, char type)
{
    uint32_t blob_size = 0;
    if (type == 'b')
        return take_word(reader, &blob_size) && skip_padded(reader, blob_size);
    if (strchr("sS", type))
        return skip_text(reader);
    if (strchr("hdt", type))
        return skip(reader, 2 * WORD_BYTES);
    return strchr("TFNI", type) || skip(reader, WORD_BYTES);
}

static bool check_message(Reader reader, Fault *fault)
{
    const char *path = (const char *)reader.at;
    if (!skip_text(&reader) || *path != '/')
        return refuse(fault, "malformed packet: it does not start with a path");
    if (strlen(path) >= OSC_MAX_PATH_BYTES)
        return refuse(fault, "%.60s...: a path has at most %d bytes", path, OSC_MAX_PATH_BYTES - 1);
    if (reader.size == 0) /* Old senders leave out an empty list of types. */
        return true;
    const char *types = (const char *)reader.at;
    if (!skip_text(&reader) || *types != ',')
        return refuse(fault, "%s: malformed packet: no type tags", path);
    for (types++; *types; types++) {
        if (!strchr("ihfdsSbmctTFNI", *types))
            return refuse(fault, "%s: malformed packet: unknown type '%c'", path, *types);
        if (!skip_argument(&reader, *types))
            return refuse(fault, "%s: malformed packet: an argument is cut short or badly padded", path);
    }
    return reader.size == 0 || refuse(fault, "%s: malformed packet: bytes follow the last argument", path);
}

static bool is_bundle(Reader reader)
{
    return reader.size >= sizeof bundle_mark && memcmp(reader.at, bundle_mark, sizeof bundle_mark) == 0;
}

static bool open_bundle(Reader reader, OscTag parent, OpenBundle *bundle, Fault *fault)
{
    uint32_t seconds = 0, fraction = 0;
    skip(&reader, sizeof bundle_mark);
    if (!take_word(&reader, &seconds) || !take_word(&reader, &fraction))
        return refuse(fault, "malformed packet: a bundle has no time tag");
    OscTag tag = (OscTag)seconds << 32 | fraction;
    /* Some senders write 0 for "immediately". */
    bool inherits =
        tag <= OSC_IMMEDIATELY || (parent != OSC_IMMEDIATELY && osc_tag_offset_s(tag, parent) < 0);
    *bundle = (OpenBundle){reader, inherits ? parent : tag};
    return true;
}

static bool take_element(Reader *rest, Reader *element, Fault *fault)
{
    uint32_t size = 0;
    take_word(rest, &size);
    *element = (Reader){rest->at, size};
    return (size > 0 && size % WORD_BYTES == 0 && skip(rest, size)) ||
           refuse(fault, "malformed packet: an element of a bundle has the wrong size");
}

bool osc_packet_walk(const uint8_t *bytes, size_t size, OscVisitor *visit, void *user, Fault *fault)
{
    if (size == 0 || size % WORD_BYTES != 0 || size > OSC_MAX_PACKET_BYTES)
        return refuse(fault, "malformed packet: its size is not a multiple of 4 from 4 to %d",
                      OSC_MAX_PACKET_BYTES);
    OpenBundle open[OSC_MAX_BUNDLE_DEPTH];
    int depth = 0;
    Reader element = {bytes, size};
    do {
        OscTag tag = depth > 0 ? open[depth - 1].tag : OSC_IMMEDIATELY;
        if (!is_bundle(element)) {
            if (!check_message(element, fault))
                return false;
            visit(user, (OscBytes){element.at, element.size}, tag);
        } else if (depth == OSC_MAX_BUNDLE_DEPTH) {
            return refuse(fault, "bundles are nested more than %d deep", OSC_MAX_BUNDLE_DEPTH);
        } else {
            open[depth] = (OpenBundle){0};
            if (!open_bundle(element, tag, &open[depth++], fault))
                return false;
        }
        while (depth > 0 && open[depth - 1].rest.size == 0)
            depth--;
        if (depth == 0)
            return true;
    } while (take_element(&open[depth - 1].rest, &element, fault));
    return false;
}
