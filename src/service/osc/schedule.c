#include "service/osc/schedule.h"

#include <stdlib.h>

bool schedule_has_room(const Schedule *schedule, size_t count, size_t size)
{
    return schedule->count + count <= SCHEDULE_MAX_MESSAGES && schedule->size + size <= SCHEDULE_MAX_BYTES;
}

bool schedule_add(Schedule *schedule, OscTag tag, OscClient client, OscBytes message)
{
    Scheduled *added =
        schedule_has_room(schedule, 1, message.size) ? malloc(sizeof *added + message.size) : NULL;
    if (!added)
        return false;
    *added = (Scheduled){tag, client, message.size};
    memcpy(added->bytes, message.bytes, message.size);
    size_t at = schedule->count++;
    for (; at > 0 && osc_tag_offset_s(schedule->messages[at - 1]->tag, tag) <= 0; at--)
        schedule->messages[at] = schedule->messages[at - 1];
    schedule->messages[at] = added;
    schedule->size += message.size;
    return true;
}

Scheduled *schedule_take(Schedule *schedule, OscTag horizon)
{
    if (schedule->count == 0 || osc_tag_offset_s(schedule->messages[schedule->count - 1]->tag, horizon) > 0)
        return NULL;
    Scheduled *earliest = schedule->messages[--schedule->count];
    schedule->size -= earliest->size;
    return earliest;
}

void schedule_forget(Schedule *schedule, OscClient host)
{
    size_t kept = 0;
    for (size_t i = 0; i < schedule->count; i++) {
        Scheduled *message = schedule->messages[i];
        if (osc_client_shares_host(message->client, host)) {
            schedule->size -= message->size;
            free(message);
        } else {
            schedule->messages[kept++] = message;
        }
    }
    schedule->count = kept;
}

void schedule_clear(Schedule *schedule)
{
    while (schedule->count > 0)
        free(schedule->messages[--schedule->count]);
    schedule->size = 0;
}
