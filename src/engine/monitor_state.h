/* What the audio thread shows to those who watch: each part's modulation, the MIDI input, and the latest
 * sound. */
#pragma once

#include <stdatomic.h>

#include "engine/midi/channel.h"
#include "params/params.h"

/* What can be watched: a part, by its index, the output or the input. */
enum { MONITOR_OUTPUT = MAX_PARTS, MONITOR_INPUT, MONITOR_SUBJECTS };

/* Each channel's wheels and pedal are shown, after those of the parts that hear every channel. */
enum { SHOWN_BEND, SHOWN_WHEEL, SHOWN_SUSTAIN, SHOWN_CONTROLS };
enum { MONITOR_CONTROLS = (1 + MIDI_CHANNELS) * SHOWN_CONTROLS };

/* Twice the window is kept, so that it can be read while more is written. */
enum { MONITOR_WINDOW_FRAMES = 8192, MONITOR_KEPT_FRAMES = 2 * MONITOR_WINDOW_FRAMES };

typedef struct {
    atomic_uint watched; /* a bit for each subject; the control thread's to write */
    atomic_uint shown;   /* those of them whose values below are up to date */
    _Atomic float changes[MAX_PARTS][MAX_ROUTES], sources[MAX_PARTS][ROUTE_SOURCES_COUNT];
    _Atomic float samples[2][MONITOR_KEPT_FRAMES];
    atomic_uint written_frames;
    _Atomic float controls[MONITOR_CONTROLS];
    _Atomic uint64_t keys_down[KEY_WORDS];
    atomic_uint shown_message_count;
    uint32_t message_count;   /* of channel messages, whether or not anybody watches */
    uint32_t unbroken_frames; /* up to a window */
} Monitor;
