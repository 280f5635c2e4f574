/* Finds sound servers by their sockets. Connecting would be surer, but would start a server that
 * systemd holds in waiting. Any thread but the audio thread. */
#pragma once

#include <stdbool.h>

/* "PipeWire" or "PulseAudio", if one serves this user or the whole system; else NULL. */
const char *sound_server_of_socket(const char *system_run_folder);

/* Of the JACK server that a client would join, in the usual place. */
bool jack_socket_exists(void);
