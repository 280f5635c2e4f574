/* What the wiring is told of the JACK client. Control thread. */
#pragma once

#include <jack/jack.h>

#include "devices/alsa/midi.h"
#include "devices/renderer.h"

/* Each part's left and right come last. */
enum {
    PORT_MIDI_IN,
    PORT_LEFT,
    PORT_RIGHT,
    PORT_FIRST_PART,
    PORT_COUNT = PORT_FIRST_PART + 2 * MOST_PART_OUTPUTS
};

/* An active client. */
typedef struct JackGraph {
    jack_client_t *client;
    jack_port_t *const *ports; /* PORT_COUNT of them; NULL for those that it lacks. */
    unsigned removed_ports;    /* How many of anyone's ports have left the server. */
    AlsaMidi *sequencer;       /* Where bridged ports are looked up. May be NULL. */
} JackGraph;
