/* Starts and stops civetweb, leaving the host's signals as they were. Any thread but the audio thread. */
#pragma once

#include "base/worker.h"
#include "service/osc/endpoint.h"
#include "service/web/site.h"

enum { MAX_CLIENTS = 8 };

/* Start it zeroed, and set the first two. */
typedef struct {
    const Site *site;
    Endpoint endpoint; /* a port of 0 is filled in by the start */
    struct mg_context *context;
    atomic_int running_threads;
    Worker knocker;
} Listener;

/* Stop the listener whether or not this succeeds. */
bool listener_start(Listener *listener, Fault *fault);

/* Joins every thread. */
void listener_stop(Listener *listener);
