#include "base/address.h"

#include <netdb.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

bool endpoint_parse(const char *text, Endpoint *endpoint)
{
    const char *colon = strrchr(text, ':');
    const char *port = colon ? colon + 1 : text;
    if (!*port || port[strspn(port, "0123456789")] || strtoul(port, NULL, 10) > UINT16_MAX)
        return false;
    char host[HOST_BYTES] = "127.0.0.1";
    bool is_v6 = colon && *text == '[' && colon[-1] == ']';
    if (colon && strncmp(text, "localhost:", colon - text + 1) != 0) {
        int length = (int)(colon - text) - 2 * is_v6;
        if (length >= HOST_BYTES)
            return false;
        snprintf(host, sizeof host, "%.*s", length, text + is_v6);
    }
    struct addrinfo *found = NULL, hints = {.ai_family = is_v6 ? AF_INET6 : AF_INET,
                                            .ai_socktype = SOCK_DGRAM,
                                            .ai_flags = AI_NUMERICHOST | AI_NUMERICSERV};
    if (getaddrinfo(host, port, &hints, &found) != 0)
        return false;
    memcpy(endpoint, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

socklen_t endpoint_size(const Endpoint *endpoint)
{
    return endpoint->any.sa_family == AF_INET6 ? sizeof endpoint->v6 : sizeof endpoint->v4;
}

bool endpoint_is_loopback(const Endpoint *endpoint)
{
    enum { MAPPED_IPV4_AT = 12 };
    if (endpoint->any.sa_family == AF_INET)
        return ntohl(endpoint->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    const struct in6_addr *host = &endpoint->v6.sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(host) ||
           (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[MAPPED_IPV4_AT] == IN_LOOPBACKNET);
}

bool endpoint_is_everywhere(const Endpoint *endpoint)
{
    return endpoint->any.sa_family == AF_INET ? endpoint->v4.sin_addr.s_addr == htonl(INADDR_ANY)
                                              : IN6_IS_ADDR_UNSPECIFIED(&endpoint->v6.sin6_addr);
}
