/* Lifts the keys and pedals of a sender that leaves a JACK MIDI port. Each function names its thread.
 *
 * A port merges its senders. JACK 1 and 2 let a client read each sender's own buffer too, which tells them
 * apart. PipeWire does not, so there a departure lifts all that came through the port. */
#pragma once

#include <jack/jack.h>
#include <stdatomic.h>

#include "base/held_keys.h"
#include "devices/midi_queue.h"

enum { MOST_JACK_SENDERS = 32 };

typedef struct {
    _Atomic(jack_port_t *) port;
    atomic_bool was_cut; /* It may be connected again before the audio thread looks. */
    const jack_port_t *followed;
    HeldKeys held;
} JackSender;

/* Start it zeroed, and set the first three. What is not atomic is then the process callback's. */
typedef struct {
    jack_port_t *input;
    bool are_readable;
    const MidiQueue *queue; /* Tells which way round the pedal is. */
    atomic_bool has_lost_one;
    JackSender senders[MOST_JACK_SENDERS];
    HeldKeys merged;
    Release releases[MOST_RELEASES];
} JackSenders;

/* Control thread, whenever the connections may have changed. */
void jack_senders_update(JackSenders *senders, jack_client_t *client);

/* Any thread. `source` may be NULL. */
void jack_senders_note_cut(JackSenders *senders, const jack_port_t *source);

/* The process callback, with the input's buffer. Returns how many of `releases` belong at the block's end. */
size_t jack_senders_follow(JackSenders *senders, void *buffer, jack_nframes_t frames);

/* Once the callback has stopped. Returns how many of `releases` lift everything. */
size_t jack_senders_release_all(JackSenders *senders);
