#include "formats/midi_track.h"

#include <string.h>

#include "base/memory.h"

enum { STATUS_BIT = 0x80, SYSEX = 0xF0, ESCAPE = 0xF7, META_END = 0x2F, META_TEMPO = 0x51, TEMPO_BYTES = 3 };

static const char cut_short[] = "the track ends in the middle of an event";

typedef struct {
    const uint8_t *at, *end;
    TrackMessages *out;
    uint64_t tick;
    uint8_t running_status;
    bool is_in_sysex; /* the last message stored lacks its F7 */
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

static void extend_message(TrackMessages *out, const uint8_t *bytes, size_t size)
{
    memcpy(out->storage + out->stored, bytes, size);
    out->stored += size;
    out->messages[out->count - 1].size += (uint32_t)size;
}

static void add_message(Track *track, uint8_t status, const uint8_t *bytes, size_t size)
{
    TrackMessages *out = track->out;
    if (!memory_reserve(&out->messages, &out->capacity, out->count + 1, sizeof(TickedMessage))) {
        track->fault = "out of memory";
        return;
    }
    out->messages[out->count++] = (TickedMessage){track->tick, (uint32_t)out->stored, 0};
    extend_message(out, &status, 1);
    extend_message(out, bytes, size);
    track->is_in_sysex = false;
}

static void read_meta(Track *track)
{
    const uint8_t *type = take(track, 1);
    uint32_t size = take_variable(track);
    const uint8_t *data = take(track, size);
    if (!data)
        return;
    track->has_ended = *type == META_END;
    if (*type == META_TEMPO && size == TEMPO_BYTES && (data[0] | data[1] | data[2]))
        add_message(track, META_EVENT, (uint8_t[]){META_TEMPO, TEMPO_BYTES, data[0], data[1], data[2]}, 5);
}

/* F7 continues an open SysEx; otherwise it wraps raw bytes, of which a whole message is passed on. */
static void read_sysex(Track *track, uint8_t status)
{
    uint32_t size = take_variable(track);
    const uint8_t *data = take(track, size);
    if (!data || size == 0)
        return;
    bool continues = status == ESCAPE && track->is_in_sysex;
    if (continues)
        extend_message(track->out, data, size);
    else if (status == SYSEX)
        add_message(track, SYSEX, data, size);
    else if (data[0] & STATUS_BIT && data[0] != META_EVENT)
        add_message(track, data[0], data + 1, size - 1);
    track->is_in_sysex = (continues || status == SYSEX) && data[size - 1] != ESCAPE;
}

static size_t data_bytes_after(uint8_t status)
{
    if (status < SYSEX)
        return status >= 0xC0 && status < 0xE0 ? 1 : 2;
    return status == 0xF2 ? 2 : status == 0xF1 || status == 0xF3;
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

const char *midi_track_read(const uint8_t *bytes, size_t size, TrackMessages *out, size_t *fault_at)
{
    Track track = {.at = bytes, .end = bytes + size, .out = out};
    while (track.at < track.end && !track.has_ended && !track.fault) {
        *fault_at = track.at - bytes;
        read_event(&track);
    }
    if (track.tick > out->end_tick)
        out->end_tick = track.tick;
    return track.fault;
}
