/* What a sender of MIDI clock has said: its tempo, whether it plays, and where. Audio thread. */
#pragma once

#include <stddef.h>

#include "engine/time/timing.h"

enum { CLOCKS_PER_BEAT = 24, CLOCK_HISTORY = 2 * CLOCKS_PER_BEAT + 1 };

typedef enum {
    SONG_UNTOLD, /* no Start, Continue or Stop has come */
    SONG_CUED,   /* it plays from the next clock */
    SONG_PLAYING,
    SONG_STOPPED,
} SongState;

typedef struct {
    double bpm; /* 0 until two clocks have come */
    uint64_t frames[CLOCK_HISTORY];
    uint64_t count;       /* since the clock last paused */
    uint64_t lapse_frame; /* from which the sender counts as gone */
    SongState song;
    bool has_started;   /* for the reader to clear */
    int64_t next_clock; /* the position, in clocks */
    int64_t cue_clock;  /* where a Continue plays from */
} MidiClock;

/* Takes Clock, Start, Continue, Stop and Song Position, and ignores the rest. A clock that comes with no song
 * playing counts on from `beat`. */
void midi_clock_take(MidiClock *clock, const uint8_t *bytes, size_t size, double beat, const Timing *timing);

static inline bool midi_clock_is_present(const MidiClock *clock, const Timing *timing)
{
    return timing->frame < clock->lapse_frame;
}

/* 1 is the latest. */
static inline uint64_t midi_clock_frame(const MidiClock *clock, uint64_t clocks_back)
{
    return clock->frames[(clock->count - clocks_back) % CLOCK_HISTORY];
}
