/* Messages that wait for their time: earliest first, and in order of arrival within one time tag.
 * Control thread. */
#pragma once

#include "service/osc/client.h"
#include "service/osc/packet.h"

enum { SCHEDULE_MAX_MESSAGES = 4096, SCHEDULE_MAX_BYTES = 4 << 20 };

typedef struct Scheduled {
    OscTag tag;
    OscClient client;
    size_t size;
    uint8_t bytes[];
} Scheduled;

/* All zeros is empty. */
typedef struct {
    Scheduled *messages[SCHEDULE_MAX_MESSAGES]; /* the earliest last */
    size_t count, size;
} Schedule;

bool schedule_has_room(const Schedule *schedule, size_t count, size_t size);

/* Copies the message. False when there is no room or memory. */
bool schedule_add(Schedule *schedule, OscTag tag, OscClient client, OscBytes message);

/* Takes out the earliest message, unless it lies after `horizon`. The caller frees it. */
Scheduled *schedule_take(Schedule *schedule, OscTag horizon);

void schedule_forget(Schedule *schedule, OscClient host);
void schedule_clear(Schedule *schedule);
