/* The JACK client's connections. It makes the usual ones, learns those that the user makes and cuts, and
 * restores them when a port or the whole server comes back. It outlives the clients. Control thread. */
#pragma once

#include <jack/jack.h>
#include <stdbool.h>

#include "base/text.h"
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
typedef struct {
    jack_client_t *client;
    jack_port_t *const *ports; /* PORT_COUNT of them; NULL for those that it lacks. */
    unsigned removed_ports;    /* How many of anyone's ports have left the server. */
    AlsaMidi *sequencer;       /* Where bridged ports are looked up. May be NULL. */
} JackGraph;

typedef struct JackWiring JackWiring;

/* Unless `is_automatic`, it keeps to the user's connections. NULL when memory runs out. */
JackWiring *jack_wiring_new(bool is_automatic);
void jack_wiring_free(JackWiring *wiring);

/* Before the first update with a new client. */
void jack_wiring_restart(JackWiring *wiring);

/* Call it a few times a second. Adds the keyboards that it connects to the list. */
void jack_wiring_update(JackWiring *wiring, const JackGraph *graph, Text *keyboards);

/* As of the last update. */
bool jack_wiring_has_bridge(const JackWiring *wiring);
void jack_wiring_list_speakers(const JackWiring *wiring, Text *names);
