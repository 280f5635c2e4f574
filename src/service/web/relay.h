/* Takes connections on an IPv6 address and passes their bytes to and from another, since Debian's civetweb
 * knows only IPv4. One thread of its own serves them all. Any thread but the audio thread. */
#pragma once

#include "service/osc/endpoint.h"

typedef struct Relay Relay;

/* Fills in a port that was left to the system. `[::]` takes IPv4 too. NULL on failure. */
Relay *relay_open(Endpoint *outer, const Endpoint *inner);

/* Cuts every connection, and joins the thread. Accepts NULL. */
void relay_close(Relay *relay);
