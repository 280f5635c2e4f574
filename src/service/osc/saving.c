#include "service/osc/saving.h"

#include <stdio.h>
#include <stdlib.h>

void saving_destroy(Saving *saving)
{
    save_queue_free(saving->queue);
    saving->ended = saving->begun;
    while (saving->first)
        free(saving_next(saving));
}

static bool note_saver(Saving *saving, OscClient client, const char *path)
{
    Saver *saver = &saving->savers[saving->begun++ % MOST_QUEUED_SAVES];
    saver->client = client;
    snprintf(saver->path, sizeof saver->path, "%s", path);
    return true;
}

bool saving_begin(Saving *saving, OscClient client, const char *path, int part, const char *name,
                  bool renames, Fault *fault)
{
    return save_queue_add(saving->queue, part, name, renames, fault) && note_saver(saving, client, path);
}

bool saving_begin_task(Saving *saving, OscClient client, const char *path, SaveTask *task, Fault *fault)
{
    return save_queue_add_task(saving->queue, task, fault) && note_saver(saving, client, path);
}

SaveOutcome saving_collect(Saving *saving, bool waits, OscClient *client, Fault *fault)
{
    Fault cause;
    SaveOutcome outcome = save_queue_collect(saving->queue, waits, &cause);
    if (outcome != SAVE_PENDING) {
        const Saver *saver = &saving->savers[saving->ended++ % MOST_QUEUED_SAVES];
        *client = saver->client;
        refuse(fault, "%s: %s", saver->path, cause.text);
    }
    return outcome;
}

bool saving_involves(const Saving *saving, OscClient client)
{
    for (uint64_t number = saving->ended; number < saving->begun; number++)
        if (osc_client_is(saving->savers[number % MOST_QUEUED_SAVES].client, client))
            return true;
    for (const Deferred *deferred = saving->first; deferred; deferred = deferred->next)
        if (osc_client_is(deferred->client, client))
            return true;
    return false;
}

bool saving_must_defer(const Saving *saving, OscClient client, MessageRole role)
{
    if (!saving_is_busy(saving))
        return false;
    return saving->change_count > 0 || role == ROLE_LOAD || role == ROLE_FILE_QUERY ||
           (role == ROLE_SAVE && !save_queue_is_open(saving->queue)) ||
           (role == ROLE_QUERY && saving_involves(saving, client));
}

static bool is_change(MessageRole role)
{
    return role != ROLE_QUERY && role != ROLE_FILE_QUERY;
}

bool saving_defer(Saving *saving, const Deferred *head, OscBytes message)
{
    bool has_room =
        saving->count < MOST_DEFERRED_MESSAGES && saving->size + message.size <= MOST_DEFERRED_BYTES;
    Deferred *added = has_room ? malloc(sizeof *added + message.size) : NULL;
    if (!added)
        return false;
    *added = *head;
    added->next = NULL;
    added->saves_before = saving->begun;
    added->size = message.size;
    memcpy(added->bytes, message.bytes, message.size);
    *(saving->first ? &saving->last->next : &saving->first) = added;
    saving->last = added;
    saving->count++;
    saving->size += added->size;
    saving->change_count += is_change(added->role);
    return true;
}

Deferred *saving_next(Saving *saving)
{
    Deferred *oldest = saving->first;
    if (!oldest || oldest->saves_before > saving->ended)
        return NULL;
    saving->first = oldest->next;
    saving->count--;
    saving->size -= oldest->size;
    saving->change_count -= is_change(oldest->role);
    return oldest;
}

void saving_defer_further(Saving *saving)
{
    for (Deferred *deferred = saving->first; deferred; deferred = deferred->next)
        deferred->saves_before = saving->begun;
}
