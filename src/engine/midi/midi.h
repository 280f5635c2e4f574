/* Acting on MIDI. What is malformed or unknown is ignored. Audio thread.
 * Each function is in the file that its name begins with. */
#pragma once

#include "engine/engine.h"
#include "engine/midi/mpe.h"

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

void controllers_apply(Engine *engine, Channel *channel, int controller, int value);
bool controllers_may_edit(const Engine *engine, int channel, int controller);

/* Also gives the value to the parts that hear every channel. */
void controllers_set(Engine *engine, Channel *channel, int control, float value);

/* Lifts the keys and the pedals that hold notes. The other controllers stay, so that no tail swells or bends.
 * Bend and pressure, whose way back will never be sent, spring back at the channel's next note. */
void controllers_let_go(Engine *engine, Channel *channel);
void controllers_spring_back(Engine *engine, Channel *channel);

/* A change lifts the pedal, which was read the wrong way round. */
void controllers_reverse_pedal(Engine *engine, bool is_reversed);

/* Returns whether the controller is one of those that select or set an RPN or NRPN. */
bool data_entry_apply(Engine *engine, Channel *channel, int controller, int value);

/* These take the messages from 0xF0 up. */
void system_apply(Engine *engine, const uint8_t *bytes, size_t size);
bool system_changes_sound(const uint8_t *bytes, size_t size);

void system_panic(Engine *engine);

/* Lets go of everything if a sender that uses active sensing has fallen silent. */
void system_watch_sensing(Engine *engine);
