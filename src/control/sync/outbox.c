#include "control/sync/outbox.h"

#include "base/memory.h"

bool outbox_reserve(Outbox *outbox, size_t commands)
{
    return memory_reserve(&outbox->waiting, &outbox->capacity, outbox->count + commands,
                          sizeof(EngineCommand));
}

void outbox_send(Outbox *outbox, EngineCommand command)
{
    command.serial = ++outbox->serial;
    command.cues_played = outbox->cues_played;
    if (outbox->count == 0 && ring_push(outbox->ring, &command))
        return;
    /* A newer number replaces a waiting one, unless a command of another kind lies between them. */
    for (size_t i = outbox->count; command.kind == COMMAND_SET_NUMBER && i-- > 0;) {
        EngineCommand *earlier = &outbox->waiting[i];
        if (earlier->kind != COMMAND_SET_NUMBER)
            break;
        if (param_is_same(earlier->address, command.address)) {
            *earlier = command;
            return;
        }
    }
    outbox->waiting[outbox->count++] = command;
}

void outbox_flush(Outbox *outbox)
{
    size_t sent = 0;
    while (sent < outbox->count && ring_push(outbox->ring, &outbox->waiting[sent]))
        sent++;
    outbox->count -= sent;
    if (sent > 0)
        memmove(outbox->waiting, outbox->waiting + sent, outbox->count * sizeof *outbox->waiting);
}
