/* Addresses in the form that the service gives them: `ADDRESS:PORT` or `[ADDRESS]:PORT`. Any thread. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <string.h>

enum { ADDRESS_BYTES = 96, HOST_BYTES = 80 };

/* The same, as the socket calls take it. */
typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Endpoint;

/* Reads `PORT`, which is on 127.0.0.1, `ADDRESS:PORT` or `[ADDRESS]:PORT`. The only name is `localhost`. */
bool endpoint_parse(const char *text, Endpoint *endpoint);
socklen_t endpoint_size(const Endpoint *endpoint);
bool endpoint_is_loopback(const Endpoint *endpoint);

/* Whether it stands for every interface. */
bool endpoint_is_everywhere(const Endpoint *endpoint);

/* Whether other machines can reach it. An empty one listens nowhere. */
static inline bool address_is_on_network(const char *address)
{
    return *address && strstr(address, "127.") != address && strstr(address, "[::1]") != address &&
           strstr(address, "[::ffff:127.") != address;
}
