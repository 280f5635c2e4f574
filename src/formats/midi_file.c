#include "formats/midi_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "formats/midi_track.h"

enum {
    CHUNK_HEAD_BYTES = 8,
    HEADER_BYTES = 6,
    RIFF_HEAD_BYTES = 12,
    END_EVENT_BYTES = 3,
    LEAST_NOTE_BYTES = 3, /* a time, a key and a velocity */
    LONGEST_HOURS = 24,
    SMPTE_BIT = 0x8000,
    DEFAULT_BEAT_US = 500000
};

typedef struct {
    const char *name;
    const Reporter *reporter;
    const uint8_t *file, *at, *end;
    unsigned format, track_count, division;
    unsigned tracks_seen, tracks_left_out;
    bool has_warned_of_track;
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

static bool has_tag(const Parser *parser, size_t offset, const char *tag)
{
    return bytes_left(parser) >= offset + 4 && memcmp(parser->at + offset, tag, 4) == 0;
}

static bool is_riff(const Parser *parser)
{
    return has_tag(parser, 0, "RIFF") && has_tag(parser, CHUNK_HEAD_BYTES, "RMID");
}

static void unwrap_riff(Parser *parser)
{
    if (!is_riff(parser))
        return;
    for (parser->at += RIFF_HEAD_BYTES; bytes_left(parser) >= CHUNK_HEAD_BYTES;) {
        bool is_data = has_tag(parser, 0, "data");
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
    if (bytes_left(parser) < CHUNK_HEAD_BYTES + HEADER_BYTES || !has_tag(parser, 0, "MThd"))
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

static void report_track(const Parser *parser, PadloomSeverity severity, size_t offset, const char *cause)
{
    report_as(severity, parser->reporter, parser->name, 0, "track %u, byte %zu: %s", parser->tracks_seen,
              (size_t)(parser->at - parser->file) + offset, cause);
}

static void warn_of_track(Parser *parser, size_t offset, const char *cause)
{
    if (!parser->has_warned_of_track)
        report_track(parser, PADLOOM_WARNING, offset, cause);
    parser->has_warned_of_track = true;
}

/* The next track's head, straight after the end of this one, is surer than this one's stated size. */
static size_t true_size(const Parser *parser, TrackResult result, size_t size)
{
    for (size_t end = result.offset; result.ending == TRACK_ENDED && end <= result.offset + 1; end++)
        if (has_tag(parser, end, "MTrk"))
            return end;
    return size;
}

/* Of a track that the file cuts short: whether it is the last, and what it lacks has no room for a note. */
static bool lacks_no_note(const Parser *parser, TrackResult result, size_t size)
{
    return parser->tracks_seen >= parser->track_count && result.ending != TRACK_FAULTY &&
           (result.ending == TRACK_ENDED || size - bytes_left(parser) <= END_EVENT_BYTES ||
            size - result.offset <= LEAST_NOTE_BYTES + END_EVENT_BYTES);
}

/* Sequencers keep settings of their own in a track that the header does not count, which need not be well
 * formed. Such a track is played only if it is whole and holds a message. */
static bool read_track(Parser *parser, size_t stated_size)
{
    TrackMessages *tracks = &parser->tracks;
    const TrackMessages before = *tracks;
    size_t left = bytes_left(parser);
    TrackResult result = midi_track_read(parser->at, stated_size < left ? stated_size : left, tracks);
    size_t size = true_size(parser, result, stated_size);
    bool is_cut = size > left;
    bool is_whole = is_cut ? lacks_no_note(parser, result, size) : !result.fault;
    bool is_uncounted = parser->tracks_seen > parser->track_count && parser->tracks_seen > 1;
    if (is_uncounted && (!is_whole || tracks->count == before.count)) {
        tracks->count = before.count;
        tracks->end_tick = before.end_tick;
        if (parser->tracks_left_out++ == 0)
            report_track(parser, PADLOOM_WARNING, 0,
                         "the header does not count this track, and it is left out");
    } else if (!is_whole) {
        report_track(parser, PADLOOM_ERROR, is_cut ? left : result.offset,
                     is_cut ? "the file is cut short" : result.fault);
        return false;
    } else if (is_cut) {
        warn_of_track(parser, left, "the file is cut short, after its last note");
    } else if (size != stated_size) {
        warn_of_track(parser, size, "the track's stated length is wrong");
    } else if (result.ending == TRACK_LACKS_END) {
        warn_of_track(parser, size, "the end-of-track event is missing");
    } else if (result.offset == size) {
        warn_of_track(parser, size, "the end-of-track event lacks its last byte");
    }
    parser->at += is_cut ? left : size;
    return parser->format != 2 || end_sequence(parser);
}

static bool read_chunks(Parser *parser)
{
    while (bytes_left(parser) >= CHUNK_HEAD_BYTES) {
        bool is_track = has_tag(parser, 0, "MTrk");
        size_t size = big_endian(parser->at + 4, 4);
        if (!is_track && (!*parser->at || size > bytes_left(parser) - CHUNK_HEAD_BYTES))
            break; /* padding, or not a chunk */
        parser->at += CHUNK_HEAD_BYTES;
        parser->tracks_seen += is_track;
        if (!is_track)
            parser->at += size;
        else if (!read_track(parser, size))
            return false;
    }
    unsigned tracks = parser->tracks_seen - parser->tracks_left_out;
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
        report_warning(parser->reporter, parser->name, 0, "byte %zu: what follows the last track is left out",
                       byte);
    if (tracks != parser->track_count)
        report_warning(parser->reporter, parser->name, 0,
                       "the header's track count is %u, but the file holds %u", parser->track_count, tracks);
    return end_sequence(parser);
}

static bool check_length(const Parser *parser)
{
    double hours = parser->midi->length_s / 3600;
    if (hours > LONGEST_HOURS)
        report(parser->reporter, parser->name, 0, "lasts %.1f hours; the limit is %d", ceil(10 * hours) / 10,
               LONGEST_HOURS);
    return hours <= LONGEST_HOURS;
}

bool midi_file_is_likely(const void *bytes, size_t size)
{
    const Parser parser = {.at = bytes, .end = (const uint8_t *)bytes + size};
    return has_tag(&parser, 0, "MThd") || is_riff(&parser);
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
              read_chunks(&parser) && check_length(&parser);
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
