#include "base/held_keys.h"

#include <stdlib.h>
#include <string.h>

enum { NOTE_OFF = 0x80, NOTE_ON = 0x90, CONTROL = 0xB0, KIND_MASK = 0xF0, CHANNEL_MASK = 0x0F };
enum { SUSTAIN = 64, PEDAL_DOWN = 64, ALL_SOUND_OFF = 120, RESET_CONTROLLERS = 121, ALL_NOTES_OFF = 123 };

/* Sustain, sostenuto, soft and hold 2. */
static const uint8_t pedals[HELD_SLOTS - HELD_KEYS] = {SUSTAIN, 66, 67, 69};

static void put(HeldKeys *held, int slot, int channel, bool is_down)
{
    unsigned others = held->channels[slot] & ~(1U << channel);
    held->channels[slot] = (uint16_t)(others | (unsigned)is_down << channel);
}

static void put_last(HeldKeys *held, uint8_t key)
{
    uint8_t *place = memchr(held->order, key, held->order_count);
    if (place)
        memmove(place, place + 1, (size_t)(held->order + --held->order_count - place));
    held->order[held->order_count++] = key;
}

static void follow_controller(HeldKeys *held, int channel, int number, int value)
{
    for (int slot = HELD_KEYS; slot < HELD_SLOTS; slot++)
        if (number == pedals[slot - HELD_KEYS] || number == RESET_CONTROLLERS)
            put(held, slot, channel, number != RESET_CONTROLLERS && value >= PEDAL_DOWN);
    if (number == ALL_SOUND_OFF || number >= ALL_NOTES_OFF)
        for (int key = 0; key < HELD_KEYS; key++)
            put(held, key, channel, false);
}

void held_keys_follow(HeldKeys *held, const uint8_t *bytes, size_t size)
{
    if (size != sizeof(Release))
        return;
    int kind = bytes[0] & KIND_MASK, channel = bytes[0] & CHANNEL_MASK, number = bytes[1];
    if (number >= HELD_KEYS)
        return;
    if (kind == NOTE_ON && bytes[2] > 0)
        put_last(held, bytes[1]);
    if (kind == NOTE_ON || kind == NOTE_OFF)
        put(held, number, channel, kind == NOTE_ON && bytes[2] > 0);
    else if (kind == CONTROL)
        follow_controller(held, channel, number,
                          number == SUSTAIN ? abs(bytes[2] - held->sustain_up) : bytes[2]);
}

bool held_keys_are_up(const HeldKeys *held)
{
    for (int slot = 0; slot < HELD_SLOTS; slot++)
        if (held->channels[slot])
            return false;
    return true;
}

void held_keys_add(HeldKeys *sum, const HeldKeys *held)
{
    for (int slot = 0; slot < HELD_SLOTS; slot++)
        sum->channels[slot] |= held->channels[slot];
}

size_t held_keys_release(HeldKeys *held, const HeldKeys *kept, Release releases[MOST_RELEASES])
{
    size_t count = 0;
    for (int i = 0; i < HELD_SLOTS; i++) {
        if (i >= held->order_count && i < HELD_KEYS)
            continue;
        int slot = i < HELD_KEYS ? held->order[i] : i;
        unsigned lifted = held->channels[slot] & ~(unsigned)kept->channels[slot];
        held->channels[slot] &= kept->channels[slot];
        int kind = slot < HELD_KEYS ? NOTE_OFF : CONTROL,
            number = slot < HELD_KEYS ? slot : pedals[slot - HELD_KEYS];
        uint8_t value = kind == CONTROL && number == SUSTAIN ? held->sustain_up : 0;
        for (int channel = 0; channel < HELD_CHANNELS; channel++)
            if (lifted >> channel & 1)
                releases[count++] = (Release){{(uint8_t)(kind | channel), (uint8_t)number, value}};
    }
    return count;
}
