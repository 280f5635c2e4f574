/* Serves OSC on a UDP socket. The socket is our own because liblo's servers listen on every interface.
 * Control thread. */
#pragma once

#include "service/osc/dispatcher.h"
#include "service/osc/endpoint.h"

typedef struct OscServer OscServer;

/* It has no socket if `address` is NULL, or is optional and cannot be had. Returns NULL after saying why. The
 * synth must outlast the server. */
OscServer *osc_server_open(PadloomSynth *synth, const char *address, bool is_optional);

/* Waits for the saves that were asked for. Accepts NULL. */
void osc_server_close(OscServer *server);

/* Tells the user where it listens, or why it cannot. */
void osc_server_announce(const OscServer *server);

/* Empty when there is no socket. It never changes, so any thread may ask. */
EndpointText osc_server_address(const OscServer *server);

/* The dispatcher is there even when the socket is not. */
OscDispatcher *osc_server_dispatcher(const OscServer *server);

OscMoment osc_moment_now(void);

/* Readable when packets wait; -1 when there is no socket. */
int osc_server_fd(const OscServer *server);

/* Takes a bounded share of the waiting packets and polls the dispatcher. */
void osc_server_poll(OscServer *server);
