/* One track chunk of a MIDI file -> messages at their ticks. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
} TrackMessages;

typedef enum { TRACK_ENDED, TRACK_LACKS_END, TRACK_CUT_SHORT, TRACK_FAULTY } TrackEnding;

typedef struct {
    TrackEnding ending;
    size_t offset;     /* just after the end-of-track event's FF 2F, or else after the last whole event */
    const char *fault; /* for the last two endings */
} TrackResult;

/* Adds a track's messages, up to its end or its first fault. */
TrackResult midi_track_read(const uint8_t *bytes, size_t size, TrackMessages *out);
