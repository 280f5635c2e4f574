/* Answers HTTP requests from what is built in, and hands those for files on. The control thread makes and
 * destroys it, and civetweb's threads use it. */
#pragma once

#include <civetweb.h>

#include "service/web/guard.h"
#include "service/web/pairing.h"

#define SITE_SOCKET_PATH "/osc"
#define SITE_FILES_PATH "/files"
#define SITE_BINARY_TYPE "application/octet-stream"

/* Start it zeroed, and set the first two. */
typedef struct {
    int (*answer_files)(void *transfers, struct mg_connection *connection);
    void *transfers;
    Guard guard;
    Pairing pairing;
    char *table; /* of parameters, as JSON */
    size_t table_size;
} Site;

/* Destroy the site whether or not this succeeds. */
bool site_init(Site *site, bool needs_token, PadloomState *state, Fault *fault);
void site_destroy(Site *site);

/* Returns the status that it answered with, or 0 for a request that may go on to open the WebSocket. */
int site_answer(const Site *site, struct mg_connection *connection);

/* Refuses a request whose Host or Origin is foreign, and returns that status; else 0. */
int site_refuse_foreign(const Guard *guard, struct mg_connection *connection);

int site_refuse(struct mg_connection *connection, int status, const char *reason);

/* Begins an answer of `size` bytes. Each of the further `headers` has its line end. */
void site_send_head_with(struct mg_connection *connection, int status, const char *type, uint64_t size,
                         const char *headers);
