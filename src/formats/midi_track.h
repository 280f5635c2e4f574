/* One track chunk of a MIDI file -> messages at their ticks. Any thread but the audio thread. */
#pragma once

#include "formats/midi_file.h"

enum { META_EVENT = 0xFF };

typedef struct {
    uint64_t tick;
    uint32_t offset; /* of its bytes in the storage, which also gives the order of reading */
    uint32_t size;
} TickedMessage;

typedef struct {
    TickedMessage *messages;
    size_t count, capacity;
    uint8_t *storage; /* twice the file's size is always enough */
    size_t stored;
    uint64_t end_tick; /* the latest of any track */
    bool lacks_end;    /* the last track read has no end-of-track event */
} TrackMessages;

/* Adds a track's messages. Returns NULL, or what is wrong at offset `*fault_at` of the track. */
const char *midi_track_read(const uint8_t *bytes, size_t size, TrackMessages *out, size_t *fault_at);
