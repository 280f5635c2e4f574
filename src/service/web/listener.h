/* Starts and stops civetweb, leaving the host's signals as they were. Any thread but the audio thread. */
#pragma once

#include "base/worker.h"
#include "service/osc/endpoint.h"
#include "service/web/link.h"
#include "service/web/relay.h"
#include "service/web/site.h"

enum { MAX_CLIENTS = 8 };

/* Start it zeroed, and set all up to the endpoint. */
typedef struct {
    const char *subject; /* what it serves, for messages */
    /* On civetweb's threads. Returns the status that it answered with, or 0 to open the WebSocket. */
    int (*answer)(void *user, struct mg_connection *connection);
    void *user;
    const char *socket_path;
    Link *links[MAX_CLIENTS];
    Endpoint endpoint; /* a port of 0 is filled in by the start */
    Endpoint inner;    /* where civetweb listens: there, or for IPv6 on loopback behind the relay */
    Relay *relay;
    struct mg_context *context;
    atomic_int running_threads;
    Worker knocker;
} Listener;

/* Stop the listener whether or not this succeeds. */
bool listener_start(Listener *listener, Fault *fault);

/* Joins every thread. */
void listener_stop(Listener *listener);
