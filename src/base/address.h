/* Addresses in the form that the service gives them: `ADDRESS:PORT` or `[ADDRESS]:PORT`. Any thread. */
#pragma once

#include <stdbool.h>
#include <string.h>

enum { ADDRESS_BYTES = 96 };

/* Whether other machines can reach it. An empty one listens nowhere. */
static inline bool address_is_on_network(const char *address)
{
    return *address && strstr(address, "127.") != address && strstr(address, "[::1]") != address &&
           strstr(address, "[::ffff:127.") != address;
}
