/* Serves the front panel: its files over HTTP, and the OSC dispatcher over a WebSocket. Control thread.
 * civetweb's threads only move bytes; every packet is handled in web_server_poll().
 * Every call but web_server_open() takes NULL for no server. */
#pragma once

#include "service/osc/dispatcher.h"
#include "service/osc/endpoint.h"

struct State;
typedef struct WebServer WebServer;

/* Whether `setting` is `[ADDRESS:]PORT` or `off`. Debian's civetweb has no IPv6. */
static inline bool web_setting_is_valid(const char *setting)
{
    Endpoint endpoint;
    return strcmp(setting, "off") == 0 ||
           (endpoint_parse(setting, &endpoint) && endpoint.any.sa_family == AF_INET);
}

/* `state` keeps the token, and may be NULL. The synth and the dispatcher must outlast the server. Returns
 * NULL after saying why. */
WebServer *web_server_open(PadloomSynth *synth, OscDispatcher *dispatcher, const char *setting,
                           struct State *state);
void web_server_close(WebServer *server);

/* Tells the user the URL. */
void web_server_greet(const WebServer *server);

/* Takes a bounded share of the waiting packets. Call it every 5 ms or so. */
void web_server_poll(WebServer *server);
