/* Padloom's OSC interface, apart from any transport: packets in, actions and replies out. It reads no clock
 * and opens no socket, so a server, a test or a fuzzer can drive it. Control thread. */
#pragma once

#include "padloom/padloom.h"
#include "padloom/service.h"
#include "service/osc/client.h"
#include "service/osc/packet.h"

typedef struct OscDispatcher OscDispatcher;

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

/* The synth must outlast the dispatcher. NULL when memory runs out. */
OscDispatcher *osc_dispatcher_new(PadloomSynth *synth, OscTransport transport);
void osc_dispatcher_free(OscDispatcher *dispatcher);

/* The command must stay in place as long as the dispatcher. */
void osc_dispatcher_add_command(OscDispatcher *dispatcher, OscCommand *command);

/* The same holds for these. */
void osc_dispatcher_offer_devices(OscDispatcher *dispatcher, const PadloomDevices *devices);

void osc_dispatcher_admit(OscDispatcher *dispatcher, OscVia via, OscGuests guests);

/* Drops the subscriptions, listings and waiting messages of a client's host, whatever their port. */
void osc_dispatcher_forget(OscDispatcher *dispatcher, OscClient client);

/* Whether a save of the client's, or a message that waits for a save, is still to end. */
bool osc_dispatcher_owes(const OscDispatcher *dispatcher, OscClient client);

/* Waits for the disk until nothing is owed to anyone. */
void osc_dispatcher_finish_saves(OscDispatcher *dispatcher, OscMoment now);

/* Takes any bytes at all. */
void osc_dispatcher_receive(OscDispatcher *dispatcher, OscClient client, const uint8_t *bytes, size_t size,
                            OscMoment now);

/* Ends saves, runs the messages that have come due, and sends feedback and listings. */
void osc_dispatcher_poll(OscDispatcher *dispatcher, OscMoment now);

/* When the next poll is needed if no packet comes and the engine is still; INFINITY for never. */
double osc_dispatcher_due_s(const OscDispatcher *dispatcher, OscMoment now);
