/* Reads what an OSCQuery client says in a WebSocket's text message. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "service/osc/packet.h"

typedef struct {
    enum { QUERY_OTHER, QUERY_LISTEN, QUERY_IGNORE } verb;
    char path[OSC_MAX_PATH_BYTES]; /* printable ASCII, with '?' for any other character */
} QueryRequest;

/* Takes any bytes at all. They should be a JSON object with the strings COMMAND and DATA; other members, and
 * the DATA of other commands, are passed over. */
bool query_request_read(const uint8_t *bytes, size_t size, QueryRequest *request, Fault *fault);
