#include "formats/midi_track.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { STATUS_BIT = 0x80, SYSEX = 0xF0, ESCAPE = 0xF7, META_END = 0x2F, META_TEMPO = 0x51, TEMPO_BYTES = 3 };

static const char cut_short[] = "the track ends in the middle of an event";

typedef struct {
    const uint8_t *at, *end;
    TrackMessages *out;
    uint64_t tick;
    uint8_t running_status;
    struct {
        uint8_t *bytes; /* after the F0 */
        size_t size, capacity;
        uint64_t tick; /* of its latest packet */
    } sysex;           /* being gathered, unless empty */
    bool has_ended;
    const char *fault;
} Track;

static const uint8_t *take(Track *track, size_t count)
{
    if (!track->fault && count > (size_t)(track->end - track->at))
        track->fault = cut_short;
    if (track->fault)
        return NULL;
    track->at += count;
    return track->at - count;
}

static uint32_t take_variable(Track *track)
{
    uint32_t value = 0;
    for (int i = 0; i < 4; i++) {
        const uint8_t *byte = take(track, 1);
        if (!byte)
            return 0;
        value = value << 7 | (*byte & 0x7F);
        if (!(*byte & STATUS_BIT))
            return value;
    }
    track->fault = "a time or a length runs past four bytes";
    return 0;
}

static void store(Track *track, uint64_t tick, uint8_t status, const uint8_t *bytes, size_t size)
{
    TrackMessages *out = track->out;
    if (!memory_reserve(&out->messages, &out->capacity, out->count + 1, sizeof(TickedMessage))) {
        track->fault = "out of memory";
        return;
    }
    out->messages[out->count++] = (TickedMessage){tick, (uint32_t)out->stored, (uint32_t)size + 1};
    out->storage[out->stored] = status;
    memcpy(out->storage + out->stored + 1, bytes, size);
    out->stored += size + 1;
}

/* Stores the SysEx gathered so far, with an F7 if it lacks one. */
static void end_sysex(Track *track)
{
    size_t size = track->sysex.size;
    if (size == 0)
        return;
    if (track->sysex.bytes[size - 1] != ESCAPE)
        track->sysex.bytes[size++] = ESCAPE;
    store(track, track->sysex.tick, SYSEX, track->sysex.bytes, size);
    track->sysex.size = 0;
}

static void gather_sysex(Track *track, const uint8_t *bytes, size_t size)
{
    if (!memory_reserve(&track->sysex.bytes, &track->sysex.capacity, track->sysex.size + size + 1, 1)) {
        track->fault = "out of memory";
        return;
    }
    memcpy(track->sysex.bytes + track->sysex.size, bytes, size);
    track->sysex.size += size;
    track->sysex.tick = track->tick;
    if (bytes[size - 1] == ESCAPE)
        end_sysex(track);
}

static void add_message(Track *track, uint8_t status, const uint8_t *bytes, size_t size)
{
    if (status != META_EVENT)
        end_sysex(track);
    store(track, track->tick, status, bytes, size);
}

static void read_meta(Track *track)
{
    const uint8_t *type = take(track, 1);
    track->has_ended = type && *type == META_END;
    if (!type || track->has_ended) /* Its length says nothing, and some programs leave it out. */
        return;
    uint32_t size = take_variable(track);
    const uint8_t *data = take(track, size);
    if (data && *type == META_TEMPO && size == TEMPO_BYTES && (data[0] | data[1] | data[2]))
        add_message(track, META_EVENT, (uint8_t[]){META_TEMPO, TEMPO_BYTES, data[0], data[1], data[2]}, 5);
}

static size_t data_bytes_after(uint8_t status)
{
    if (status < SYSEX)
        return status >= 0xC0 && status < 0xE0 ? 1 : 2;
    return status == 0xF2 ? 2 : status == 0xF1 || status == 0xF3;
}

/* Passes on the whole messages among raw bytes. A reset, FF, would be taken for a meta event. */
static void read_escaped(Track *track, const uint8_t *at, const uint8_t *end)
{
    while (at < end) {
        uint8_t status = *at++;
        const uint8_t *data = at;
        while (at < end && !(*at & STATUS_BIT))
            at++;
        size_t size = at - data;
        if (status == SYSEX && at < end && *at == ESCAPE)
            add_message(track, status, data, size + 1);
        else if (status & STATUS_BIT && status != SYSEX && status != ESCAPE && status != META_EVENT &&
                 size >= data_bytes_after(status))
            add_message(track, status, data, data_bytes_after(status));
    }
}

/* F7 continues an open SysEx; otherwise it wraps raw bytes. */
static void read_sysex(Track *track, uint8_t status)
{
    uint32_t size = take_variable(track);
    const uint8_t *data = take(track, size);
    if (!data || size == 0)
        return;
    if (status == SYSEX)
        end_sysex(track);
    if (status == SYSEX || (track->sysex.size > 0 && (data[0] < STATUS_BIT || data[0] == ESCAPE)))
        gather_sysex(track, data, size);
    else
        read_escaped(track, data, data + size);
}

static void read_event(Track *track)
{
    track->tick += take_variable(track);
    const uint8_t *first = take(track, 1);
    if (!first)
        return;
    uint8_t status = *first & STATUS_BIT ? *first : track->running_status;
    track->at -= status != *first || status == 0;
    if (status == META_EVENT) {
        read_meta(track);
    } else if (status == SYSEX || status == ESCAPE) {
        read_sysex(track, status);
    } else if (status == 0) {
        track->fault = "a data byte has no status byte before it";
    } else {
        /* Running status outlives meta events and SysEx here, since real files count on that. */
        track->running_status = status < SYSEX ? status : track->running_status;
        size_t size = data_bytes_after(status);
        const uint8_t *data = take(track, size);
        if (data && size > 0 && (data[0] | data[size - 1]) & STATUS_BIT)
            track->fault = "a data byte is above 127";
        else if (data)
            add_message(track, status, data, size);
    }
}

TrackResult midi_track_read(const uint8_t *bytes, size_t size, TrackMessages *out)
{
    Track track = {.at = bytes, .end = bytes + size, .out = out};
    size_t offset = 0;
    while (track.at < track.end && !track.has_ended && !track.fault) {
        read_event(&track);
        offset = track.fault ? offset : (size_t)(track.at - bytes);
    }
    end_sysex(&track);
    free(track.sysex.bytes);
    if (track.tick > out->end_tick)
        out->end_tick = track.tick;
    if (track.fault)
        return (TrackResult){track.fault == cut_short ? TRACK_CUT_SHORT : TRACK_FAULTY, offset, track.fault};
    return (TrackResult){track.has_ended ? TRACK_ENDED : TRACK_LACKS_END, offset, NULL};
}
