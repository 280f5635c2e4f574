/* An IPv4 or IPv6 address with a port, as text and as the socket calls take it. Any thread but the audio
 * thread. */
#pragma once

#include <netinet/in.h>

#include "service/osc/client.h"

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Endpoint;

typedef struct {
    char text[96];
} EndpointText;

/* Reads `PORT`, which is on 127.0.0.1, `ADDRESS:PORT` or `[ADDRESS]:PORT`. The only name is `localhost`. */
bool endpoint_parse(const char *text, Endpoint *endpoint);
EndpointText endpoint_text(const Endpoint *endpoint);
socklen_t endpoint_size(const Endpoint *endpoint);
bool endpoint_is_loopback(const Endpoint *endpoint);

/* Whether it stands for every interface. */
bool endpoint_is_everywhere(const Endpoint *endpoint);

OscClient endpoint_to_client(const Endpoint *endpoint);
Endpoint endpoint_of_client(OscClient client, sa_family_t family);
