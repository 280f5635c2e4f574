#include "formats/midi_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "formats/midi_track.h"

enum {
    CHUNK_HEAD_BYTES = 8,
    HEADER_BYTES = 6,
    RIFF_HEAD_BYTES = 12,
    SMPTE_BIT = 0x8000,
    DEFAULT_BEAT_US = 500000
};

typedef struct {
    const char *name;
    const Reporter *reporter;
    const uint8_t *file, *at, *end;
    unsigned format, track_count, division;
    bool has_warned_of_end;
    TrackMessages tracks;
    MidiFile *midi;
} Parser;

static uint32_t big_endian(const uint8_t *bytes, int count)
{
    uint32_t value = 0;
    for (int i = 0; i < count; i++)
        value = value << 8 | bytes[i];
    return value;
}

static bool refuse_file(const Parser *parser, const char *cause)
{
    report(parser->reporter, parser->name, 0, "%s", cause);
    return false;
}

static size_t bytes_left(const Parser *parser)
{
    return parser->end - parser->at;
}

static void unwrap_riff(Parser *parser)
{
    if (bytes_left(parser) < RIFF_HEAD_BYTES || memcmp(parser->at, "RIFF", 4) != 0 ||
        memcmp(parser->at + 8, "RMID", 4) != 0)
        return;
    for (parser->at += RIFF_HEAD_BYTES; bytes_left(parser) >= CHUNK_HEAD_BYTES;) {
        bool is_data = memcmp(parser->at, "data", 4) == 0;
        size_t size = __builtin_bswap32(big_endian(parser->at + 4, 4));
        parser->at += CHUNK_HEAD_BYTES;
        size = size < bytes_left(parser) ? size : bytes_left(parser);
        if (is_data) {
            parser->end = parser->at + size;
            return;
        }
        parser->at += size + (size % 2 && size < bytes_left(parser));
    }
}

static bool read_header(Parser *parser)
{
    if (bytes_left(parser) < CHUNK_HEAD_BYTES + HEADER_BYTES || memcmp(parser->at, "MThd", 4) != 0)
        return refuse_file(parser, "not a MIDI file: it does not begin with an MThd header");
    size_t size = big_endian(parser->at + 4, 4);
    parser->at += CHUNK_HEAD_BYTES;
    if (size < HEADER_BYTES || size > bytes_left(parser))
        return refuse_file(parser, "the MIDI header has a wrong length");
    parser->format = big_endian(parser->at, 2);
    parser->track_count = big_endian(parser->at + 2, 2);
    parser->division = big_endian(parser->at + 4, 2);
    parser->at += size;
    if (parser->format > 2)
        return refuse_file(parser, "the MIDI header names a format other than 0, 1 and 2");
    if ((parser->division & (parser->division & SMPTE_BIT ? 0xFF : 0x7FFF)) == 0)
        return refuse_file(parser, "the MIDI header gives zero ticks for a beat or a frame");
    return true;
}

static double tick_length_s(const Parser *parser, uint32_t beat_us)
{
    if (!(parser->division & SMPTE_BIT))
        return beat_us * 1e-6 / parser->division;
    unsigned frames_per_s = 256 - (parser->division >> 8);
    return (frames_per_s == 29 ? 1001.0 / 30000 : 1.0 / frames_per_s) / (parser->division & 0xFF);
}

static int by_tick(const void *a, const void *b)
{
    const TickedMessage *first = a;
    const TickedMessage *second = b;
    if (first->tick != second->tick)
        return first->tick < second->tick ? -1 : 1;
    return first->offset < second->offset ? -1 : 1;
}

/* Merges the tracks read so far, and lays them after the earlier sequences. Times count from the last
 * change of tempo, so that rounding cannot pile up. */
static bool end_sequence(Parser *parser)
{
    TrackMessages *tracks = &parser->tracks;
    MidiFile *midi = parser->midi;
    MidiFileEvent *events = reallocarray(midi->events, midi->count + tracks->count + 1, sizeof *events);
    if (!events)
        return refuse_file(parser, "out of memory");
    midi->events = events;
    if (tracks->count > 0)
        qsort(tracks->messages, tracks->count, sizeof(TickedMessage), by_tick);

    double tempo_time_s = midi->length_s;
    uint64_t tempo_tick = 0;
    double tick_s = tick_length_s(parser, DEFAULT_BEAT_US);
    for (size_t i = 0; i < tracks->count; i++) {
        const TickedMessage *message = &tracks->messages[i];
        const uint8_t *bytes = tracks->storage + message->offset;
        double time_s = tempo_time_s + (double)(message->tick - tempo_tick) * tick_s;
        events[midi->count++] = (MidiFileEvent){time_s, message->size, bytes};
        if (bytes[0] == META_EVENT) {
            tempo_time_s = time_s;
            tempo_tick = message->tick;
            tick_s = tick_length_s(parser, big_endian(bytes + 3, 3));
        }
    }
    midi->length_s = tempo_time_s + (double)(tracks->end_tick - tempo_tick) * tick_s;
    tracks->count = 0;
    tracks->end_tick = 0;
    return true;
}

static bool read_track(Parser *parser, unsigned number, size_t size)
{
    size_t fault_at = bytes_left(parser);
    const char *fault = size > bytes_left(parser)
                            ? "the file is cut short"
                            : midi_track_read(parser->at, size, &parser->tracks, &fault_at);
    if (fault)
        report(parser->reporter, parser->name, 0, "track %u, byte %zu: %s", number,
               (size_t)(parser->at - parser->file) + fault_at, fault);
    if (!fault && parser->tracks.lacks_end && !parser->has_warned_of_end) {
        report(parser->reporter, parser->name, 0,
               "warning: track %u, byte %zu: the end-of-track event is missing", number,
               (size_t)(parser->at - parser->file) + size);
        parser->has_warned_of_end = true;
    }
    return !fault && (parser->format != 2 || end_sequence(parser));
}

static bool read_chunks(Parser *parser)
{
    unsigned tracks = 0;
    while (bytes_left(parser) >= CHUNK_HEAD_BYTES) {
        bool is_track = memcmp(parser->at, "MTrk", 4) == 0;
        size_t size = big_endian(parser->at + 4, 4);
        if (!is_track && (!*parser->at || size > bytes_left(parser) - CHUNK_HEAD_BYTES))
            break; /* padding, or not a chunk */
        parser->at += CHUNK_HEAD_BYTES;
        if (is_track && !read_track(parser, ++tracks, size))
            return false;
        parser->at += size;
    }
    if (tracks == 0)
        return refuse_file(parser, "the MIDI file has no track");
    size_t byte = parser->at - parser->file;
    if (bytes_left(parser) > 0 && tracks < parser->track_count) {
        report(parser->reporter, parser->name, 0,
               "byte %zu: the file is cut short or damaged after track %u of %u", byte, tracks,
               parser->track_count);
        return false;
    }
    if (bytes_left(parser) > 0)
        report(parser->reporter, parser->name, 0,
               "warning: byte %zu: what follows the last track is left out", byte);
    if (tracks != parser->track_count)
        report(parser->reporter, parser->name, 0,
               "warning: the header's track count is %u, but the file holds %u", parser->track_count, tracks);
    return end_sequence(parser);
}

bool midi_file_parse(const char *name, const void *bytes, size_t size, MidiFile *midi,
                     const Reporter *reporter)
{
    Parser parser = {name, reporter, bytes, bytes, (const uint8_t *)bytes + size, .midi = midi};
    *midi = (MidiFile){0};
    if (size > MIDI_FILE_MAX_BYTES)
        return refuse_file(&parser, "is larger than the limit of 64 MiB");
    midi->storage = parser.tracks.storage = malloc(2 * size + 1);
    unwrap_riff(&parser);
    bool ok = (midi->storage || refuse_file(&parser, "out of memory")) && read_header(&parser) &&
              read_chunks(&parser);
    free(parser.tracks.messages);
    if (!ok)
        midi_file_free(midi);
    return ok;
}

bool midi_file_load(const char *path, MidiFile *midi, const Reporter *reporter)
{
    FileContents file;
    *midi = (MidiFile){0};
    bool ok = file_read(path, MIDI_FILE_MAX_BYTES, &file, reporter) &&
              midi_file_parse(path, file.bytes, file.size, midi, reporter);
    free(file.bytes);
    return ok;
}

void midi_file_free(MidiFile *midi)
{
    free(midi->events);
    free(midi->storage);
    *midi = (MidiFile){0};
}
