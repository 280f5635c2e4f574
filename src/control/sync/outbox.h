/* Commands on their way to the audio thread. What its ring has no room for waits here, in order, so
 * nothing is lost and a parameter's last value always arrives. Control thread. */
#pragma once

#include "base/ring.h"
#include "engine/messages.h"

typedef struct {
    Ring *ring;
    EngineCommand *waiting;
    size_t count, capacity;
    uint64_t serial;      /* of the last one sent */
    uint32_t cues_played; /* that the engine has reported */
} Outbox;

/* Makes sure that this many more commands can be sent. False when memory runs out. */
bool outbox_reserve(Outbox *outbox, size_t commands);
void outbox_send(Outbox *outbox, EngineCommand command);

/* Moves waiting commands into the ring, as far as they fit. */
void outbox_flush(Outbox *outbox);
