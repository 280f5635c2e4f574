/* Announces OSC, OSCQuery and the panel to the local network, through Avahi's daemon. A thread of its own
 * waits for the daemon, and finds it again after a restart. Main thread. */
#pragma once

#include "padloom/service.h"

typedef struct Zeroconf Zeroconf;

/* Announces what the service now serves beyond loopback. NULL if that is nothing, or the build lacks Avahi.
 */
Zeroconf *zeroconf_start(PadloomService *service);

/* Waits at most a second for the daemon. Accepts NULL. */
void zeroconf_stop(Zeroconf *zeroconf);
