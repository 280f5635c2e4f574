/* Padloom's OSC interface, apart from any transport: packets in, actions and replies out. It reads no clock
 * and opens no socket, so a server, a test or a fuzzer can drive it. Control thread. */
#pragma once

#include "io/osc/client.h"
#include "io/osc/packet.h"
#include "padloom/padloom.h"

typedef struct OscService OscService;

/* One moment, on clock_now_s()'s clock and as a time tag. */
typedef struct {
    double time_s;
    OscTag tag;
} OscMoment;

/* A command that belongs to the program rather than the synth. It fires as a button does. `name` is NULL when
 * none was sent. */
typedef struct OscCommand {
    const char *path;
    bool takes_name;
    bool (*run)(void *user, const char *name, Fault *fault);
    void *user;
    struct OscCommand *next;
} OscCommand;

/* A second transport, for clients that have a connection and may lose it. */
typedef struct {
    OscTransport transport;
    /* Told of each MIDI message that a guest plays, and of its time. */
    void (*played)(void *user, OscClient client, const uint8_t *bytes, size_t size, double time_s);
} OscGuests;

/* The synth must outlast the service. NULL when memory runs out. */
OscService *osc_service_new(PadloomSynth *synth, OscTransport transport);
void osc_service_free(OscService *service);

/* The command must stay in place as long as the service. */
void osc_service_add_command(OscService *service, OscCommand *command);

void osc_service_admit(OscService *service, OscGuests guests);

/* Drops the subscriptions, listings and waiting messages of a client's host, whatever their port. */
void osc_service_forget(OscService *service, OscClient client);

/* Takes any bytes at all. */
void osc_service_receive(OscService *service, OscClient client, const uint8_t *bytes, size_t size,
                         OscMoment now);

/* Runs the messages that have come due, and sends feedback and listings. Call it every 5 ms or so. */
void osc_service_poll(OscService *service, OscMoment now);
