/* Answers HTTP requests from what is built in; it never looks at the disk. The control thread makes and
 * destroys it, and civetweb's threads use it. */
#pragma once

#include <civetweb.h>

#include "service/web/guard.h"

#define SITE_SOCKET_PATH "/osc"

typedef struct {
    Guard guard;
    char *table; /* of parameters, as JSON */
    size_t table_size;
} Site;

/* Destroy the site whether or not this succeeds. */
bool site_init(Site *site, bool needs_token, PadloomState *state, Fault *fault);
void site_destroy(Site *site);

/* Returns the status that it answered with, or 0 for a request that may go on to open the WebSocket. */
int site_answer(const Site *site, struct mg_connection *connection);

int site_refuse(struct mg_connection *connection, int status, const char *reason);
