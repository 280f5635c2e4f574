/* Serves OSCQuery: the tree over HTTP, and on a WebSocket changes, LISTEN and OSC itself. Control thread.
 * Every call but query_server_open() takes NULL for no server. */
#pragma once

#include "service/osc/server.h"

typedef struct QueryServer QueryServer;

/* The OSC server must outlast it. Returns NULL after saying why. */
QueryServer *query_server_open(PadloomSynth *synth, OscServer *osc, const char *address);

/* Waits for the server's threads. */
void query_server_close(QueryServer *server);

/* Empty for no server. It never changes, so any thread may ask. */
EndpointText query_server_address(const QueryServer *server);

/* Tells the user where it listens. */
void query_server_announce(const QueryServer *server);

/* Does a bounded share of the waiting work. The synth's bell rings when there is more. */
void query_server_poll(QueryServer *server);

/* When it next has changes to send; INFINITY for never. */
double query_server_due_s(const QueryServer *server);
