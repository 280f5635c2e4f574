/* Reads the JACK transport in the synth's terms. Audio thread. */
#pragma once

#include <jack/jack.h>

#include "io/renderer.h"

/* The transport at the first frame of the block. Its tempo is 0 unless a timebase master gives one. */
Transport jack_transport_read(const jack_client_t *client);
