/* Serves OSC on a UDP socket. The socket is our own because liblo's servers listen on every interface.
 * Control thread. */
#pragma once

#include "service/osc/dispatcher.h"

#define OSC_DEFAULT_ENDPOINT "127.0.0.1:7770"

typedef struct OscServer OscServer;

/* Whether `setting` is `[ADDRESS:]PORT` or `off`. */
bool osc_setting_is_valid(const char *setting);

/* Listens where `setting` says. With `off` it has no socket, nor has it when `setting` is NULL and the
 * default port is taken. Returns NULL after saying why. The synth must outlast the server. */
OscServer *osc_server_open(PadloomSynth *synth, const char *setting);
void osc_server_close(OscServer *server);

/* Tells the user where it listens, or why it cannot. */
void osc_server_greet(const OscServer *server);

/* The dispatcher is there even when the socket is not. */
OscDispatcher *osc_server_dispatcher(const OscServer *server);

OscMoment osc_moment_now(void);

/* Readable when packets wait; -1 when there is no socket. */
int osc_server_fd(const OscServer *server);

/* Takes a bounded share of the waiting packets and does the dispatcher's chores. Call it every 5 ms or so. */
void osc_server_poll(OscServer *server);
