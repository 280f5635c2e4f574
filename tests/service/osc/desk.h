/* An offline synth behind an OSC dispatcher, with a clock that the test moves and a record of the replies. */
#pragma once

#include "service/osc/dispatcher.h"
#include "support/player.h"

typedef struct {
    uint8_t bytes[4096];
    size_t size;
} Packet;

/* Written without liblo. Takes int for i, h and m; double for f and d; a string for s; a size and bytes for
 * b. */
Packet message(const char *path, const char *types, ...);
Packet bundle(OscTag tag, int count, const Packet *elements);

typedef struct {
    Player *player;
    OscDispatcher *dispatcher;
    OscMoment now;
    OscClient client;
    bool is_congested;
    char heard[1 << 18]; /* a line for each reply: `port path argument...` */
    size_t heard_size;
    int hearing_port;
    int reply_count; /* of packets */
} Desk;

/* For cmocka's groups: gives the tests an empty home with no installed banks, and removes it. */
int enter_scratch_home(void **state);
int leave_scratch_home(void **state);

Desk *desk_new(const char *settings);
void desk_free(Desk *desk);
OscTag desk_tag_in(const Desk *desk, double seconds);

/* Both return the replies that they cause. */
const char *desk_send(Desk *desk, Packet packet);
const char *desk_wait(Desk *desk, double seconds);

#define SAY(desk, ...) desk_send(desk, message(__VA_ARGS__))
