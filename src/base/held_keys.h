/* Which keys and pedals a MIDI sender has down, so that they can be lifted if it vanishes. Wait-free. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    HELD_CHANNELS = 16,
    HELD_KEYS = 128,
    HELD_SLOTS = HELD_KEYS + 4, /* The keys, then the pedals. */
    MOST_RELEASES = HELD_CHANNELS * HELD_SLOTS
};

/* Start it zeroed. */
typedef struct {
    uint16_t channels[HELD_SLOTS]; /* A bit for each channel on which the slot is down. */
    uint8_t order[HELD_KEYS];      /* Each key that was ever struck, the latest last. */
    uint8_t order_count;
    uint8_t sustain_up; /* What the sustain pedal sends at rest. Set it to 127 for a reversed one. */
} HeldKeys;

typedef struct {
    uint8_t bytes[3];
} Release;

/* Takes one whole message. */
void held_keys_follow(HeldKeys *held, const uint8_t *bytes, size_t size);

bool held_keys_are_up(const HeldKeys *held);
void held_keys_add(HeldKeys *sum, const HeldKeys *held);

/* Lifts all that is not also in `kept`, and resets nothing else. Returns the number of messages that say so.
 * The latest key goes last, since lifting it would have a mono patch strike an earlier one again. */
size_t held_keys_release(HeldKeys *held, const HeldKeys *kept, Release releases[MOST_RELEASES]);
