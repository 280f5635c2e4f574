/* Which keys and pedals a MIDI sender has down, so that they can be lifted if it vanishes. Wait-free. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    HELD_CHANNELS = 16,
    HELD_SLOTS = 128 + 4, /* The keys, then the pedals. */
    MOST_RELEASES = HELD_CHANNELS * HELD_SLOTS
};

/* Start it zeroed. */
typedef struct {
    uint16_t channels[HELD_SLOTS]; /* A bit for each channel on which the slot is down. */
} HeldKeys;

typedef struct {
    uint8_t bytes[3];
} Release;

/* Takes one whole message. */
void held_keys_follow(HeldKeys *held, const uint8_t *bytes, size_t size);

bool held_keys_are_up(const HeldKeys *held);
void held_keys_add(HeldKeys *sum, const HeldKeys *held);

/* Lifts all that is not also in `kept`. Returns the number of messages that say so. */
size_t held_keys_release(HeldKeys *held, const HeldKeys *kept, Release releases[MOST_RELEASES]);
