/* Answers OSCQuery's HTTP requests. The control thread sets it up, and civetweb's threads use it. */
#pragma once

#include <civetweb.h>

#include "service/osc/endpoint.h"
#include "service/query/snapshots.h"
#include "service/web/guard.h"

typedef struct {
    Guard guard;
    Errands errands;
    bool has_osc;
    Endpoint osc;
    atomic_bool is_closing; /* cuts long answers short */
} QuerySite;

/* Takes a QuerySite. Returns the status that it answered with, or 0 for a request to open the WebSocket. */
int query_site_answer(void *user, struct mg_connection *connection);
