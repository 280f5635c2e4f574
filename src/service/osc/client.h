/* Who sent a packet, and the way back to them. Control thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef enum { VIA_UDP, VIA_PANEL, VIA_OSCQUERY, VIA_COUNT } OscVia;

/* The transport decides what `host` means. A client may name another port of its own, but never a host. */
typedef struct {
    uint8_t host[20];
    uint16_t port;
    OscVia via;
} OscClient;

/* Sends one packet. Returns false only when it is worth trying again later. */
typedef struct {
    bool (*send)(void *user, OscClient client, const uint8_t *bytes, size_t size);
    void *user;
} OscTransport;

/* A further transport, for clients that have a connection and may lose it. */
typedef struct {
    OscTransport transport;
    /* Told of each MIDI message that a guest plays, and of its time. May be NULL. */
    void (*played)(void *user, OscClient client, const uint8_t *bytes, size_t size, double time_s);
} OscGuests;

static inline bool osc_client_shares_host(OscClient one, OscClient other)
{
    return one.via == other.via && memcmp(one.host, other.host, sizeof one.host) == 0;
}

static inline bool osc_client_is(OscClient one, OscClient other)
{
    return one.port == other.port && osc_client_shares_host(one, other);
}
