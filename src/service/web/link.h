/* One WebSocket, with a bounded queue of packets each way. Three threads meet here: the connection's own,
 * which reads; a writer; and the control thread. None holds the lock while it waits for the network. */
#pragma once

#include <civetweb.h>
#include <stdint.h>

#include "base/worker.h"

typedef struct LinkPacket {
    struct LinkPacket *next;
    bool is_text;
    size_t size;
    uint8_t bytes[];
} LinkPacket;

typedef struct {
    LinkPacket *first, *last;
    size_t bytes;
} LinkQueue;

typedef enum {
    LINK_FREE,
    LINK_OPEN,
    LINK_DROPPED, /* its threads have yet to finish */
    LINK_ENDED,
} LinkState;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    LinkState state;
    LinkQueue in, out;
    Bell *bell;      /* the control thread's, rung for each packet and change of state */
    bool takes_text; /* set before it is first claimed; otherwise a text message ends the connection */

    struct mg_connection *connection;
    Worker writer;
    LinkPacket *unfinished; /* the fragments of a message so far */
} Link;

/* Control thread. */

void link_init(Link *link, Bell *bell);
void link_destroy(Link *link);

/* Never waits: a client that has fallen too far behind is dropped. */
void link_send(Link *link, const uint8_t *bytes, size_t size);
void link_send_text(Link *link, const char *text);

/* The next packet, for the caller to free, or NULL; and the state at that moment. */
LinkPacket *link_take(Link *link, LinkState *state);

/* Makes an ended link free for the next client. */
void link_recycle(Link *link);

/* Drops the client, and takes no other. */
void link_shut(Link *link);

/* The connection's thread, in this order. */

bool link_claim(Link *link);
void link_start(Link *link, struct mg_connection *connection);

/* Takes a frame, with its first byte in `bits`. Waits while the queue is full. False ends the connection. */
bool link_receive(Link *link, int bits, const char *bytes, size_t size);
void link_end(Link *link);
