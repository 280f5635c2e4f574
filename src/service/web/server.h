/* Serves the front panel: its files over HTTP, and the OSC dispatcher over a WebSocket. Control thread.
 * civetweb's threads only move bytes; every packet is handled in web_server_poll().
 * Every call but web_server_open() takes NULL for no server. */
#pragma once

#include "base/text.h"
#include "padloom/state.h"
#include "service/osc/dispatcher.h"
#include "service/osc/endpoint.h"

typedef struct WebServer WebServer;

/* Beyond loopback there is always a token. `state` keeps it, and may be NULL. So may `record_folder`, which
 * must last. Returns NULL after saying why. */
WebServer *web_server_open(PadloomSynth *synth, OscDispatcher *dispatcher, const char *address,
                           bool needs_token, PadloomState *state, const char *record_folder);

/* Drops every browser and lifts its keys. The server has then done with the synth and the dispatcher. */
void web_server_detach(WebServer *server);

/* After that, on any thread. Waits for the server's threads. */
void web_server_close(WebServer *server);

/* Empty for no server. */
EndpointText web_server_address(const WebServer *server);

/* With the token, if there is one. Empty for no server. */
Text web_server_url(const WebServer *server);

/* Tells the user the URL. */
void web_server_announce(const WebServer *server);

/* Takes a bounded share of the waiting packets. The synth's bell rings when there are more. */
void web_server_poll(WebServer *server);
