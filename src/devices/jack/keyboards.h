/* Chooses among a JACK server's physical MIDI sources, so that each event is heard once. Control thread. */
#pragma once

#include <jack/jack.h>
#include <stdbool.h>

#include "devices/alsa/midi.h"

typedef struct {
    const char **ports; /* Ended by NULL, to be released with jack_free(); or NULL if there are none. */
    bool has_bridge;    /* Some of them are ALSA's keyboards, passed on. */
} JackKeyboards;

/* The sequencer, which may be NULL, tells what a bridge's names do not. */
JackKeyboards jack_keyboards_find(jack_client_t *client, AlsaMidi *sequencer);
