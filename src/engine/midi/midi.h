/* Acting on MIDI. What is malformed or unknown is ignored. Audio thread. */
#pragma once

#include "engine/state.h"

enum { LONGEST_MIDI_BYTES = 1024 };

void midi_apply(Engine *engine, const uint8_t *bytes, size_t size);

/* What a message depends on or may change, which decides what it must not overtake. */
typedef enum {
    REACH_CLOCK,   /* nothing that can wait */
    REACH_CHANNEL, /* its channel's controllers, and the notes that are sounding */
    REACH_PATCH,   /* those, and the patches of its channel's parts */
    REACH_EVERYTHING,
} MidiReach;
MidiReach midi_reach(const Engine *engine, const uint8_t *bytes, size_t size);
