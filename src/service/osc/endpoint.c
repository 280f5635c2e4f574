#include "service/osc/endpoint.h"

#include <netdb.h>
#include <stdio.h>

_Static_assert(sizeof((OscClient){0}.host) == sizeof(struct in6_addr) + sizeof(uint32_t),
               "a host is an IPv6 address and its link");

EndpointText endpoint_text(const Endpoint *endpoint)
{
    char host[HOST_BYTES] = "?";
    getnameinfo(&endpoint->any, endpoint_size(endpoint), host, sizeof host, NULL, 0, NI_NUMERICHOST);
    EndpointText text;
    snprintf(text.text, sizeof text.text, endpoint->any.sa_family == AF_INET6 ? "[%s]:%d" : "%s:%d", host,
             endpoint_to_client(endpoint).port);
    return text;
}

OscClient endpoint_to_client(const Endpoint *endpoint)
{
    OscClient client = {0};
    if (endpoint->any.sa_family == AF_INET6) {
        memcpy(client.host, &endpoint->v6.sin6_addr, sizeof(struct in6_addr));
        memcpy(client.host + sizeof(struct in6_addr), &endpoint->v6.sin6_scope_id, sizeof(uint32_t));
        client.port = ntohs(endpoint->v6.sin6_port);
    } else {
        memcpy(client.host, &endpoint->v4.sin_addr, sizeof(struct in_addr));
        client.port = ntohs(endpoint->v4.sin_port);
    }
    return client;
}

Endpoint endpoint_of_client(OscClient client, sa_family_t family)
{
    Endpoint endpoint;
    if (family == AF_INET6) {
        endpoint.v6 = (struct sockaddr_in6){.sin6_family = family, .sin6_port = htons(client.port)};
        memcpy(&endpoint.v6.sin6_addr, client.host, sizeof(struct in6_addr));
        memcpy(&endpoint.v6.sin6_scope_id, client.host + sizeof(struct in6_addr), sizeof(uint32_t));
    } else {
        endpoint.v4 = (struct sockaddr_in){.sin_family = family, .sin_port = htons(client.port)};
        memcpy(&endpoint.v4.sin_addr, client.host, sizeof(struct in_addr));
    }
    return endpoint;
}
