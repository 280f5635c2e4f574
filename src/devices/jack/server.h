/* Reaches a running JACK or PipeWire server, and finds its hardware ports. Control thread. */
#pragma once

#include <jack/jack.h>
#include <stdbool.h>

#include "base/text.h"

/* Never starts a server, and keeps libjack from printing: standard error is shut while it runs. Returns NULL
 * if there is no server to be had. */
jack_client_t *jack_server_open(const char *client_name, Text *why);

/* Whether the JACK library in use is PipeWire's. */
bool jack_server_is_pipewire(void);

/* Returns port names, ended by NULL, to be released with jack_free(); or NULL if there are none. */
const char **jack_server_playback_ports(jack_client_t *client);
