/* Keeps the synth on the best output there is. While there is none, the null output stands in, so that edits
 * and MIDI are taken as usual and nothing piles up. Control thread. */
#pragma once

#include "devices/output_search.h"

/* Start it zeroed, and set the first four, which must outlive it. */
typedef struct {
    const DeviceOptions *options;
    PadloomSynth *synth;
    Renderer *renderer;
    Recorder *recorder;
    FoundOutput current;
    bool is_waiting; /* `current` is the stand-in. */
    bool has_played; /* On a real output, ever. */
    bool is_proven;  /* The user has been told that this output plays. */
    uint32_t start_frame;
    int64_t next_search_ns, jack_only_until_ns;
    uint32_t cards;
    int card_searches_left;
    Text cause; /* Of the wait. */
    int other_cause_count;
} Playback;

/* False, with a message, for what no wait can mend. */
bool playback_start(Playback *playback);
void playback_stop(Playback *playback);

/* Starts afresh, after the options have changed. False as above. */
bool playback_reopen(Playback *playback);

typedef enum { PLAYBACK_STEADY, PLAYBACK_RESUMED, PLAYBACK_FAILED } PlaybackNews;

/* Call it every few milliseconds. It reports a loss or a failure itself. */
PlaybackNews playback_poll(Playback *playback, bool may_search);
