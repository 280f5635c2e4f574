#include "engine/notices.h"

void notices_send(Engine *engine, Notice notice)
{
    notice.commands_seen = engine->commands_seen;
    engine->has_notified = true;
    if (engine->unsent_count == 0 && ring_push(&engine->notices, &notice))
        return;
    int place = 0;
    while (place < engine->unsent_count && !(engine->unsent[place].kind == notice.kind &&
                                             param_is_same(engine->unsent[place].address, notice.address)))
        place++;
    /* The newest always has room, and goes last, so that requests stay in order and the last is answered. */
    if (place == UNSENT_NOTICES)
        place = 0;
    if (place < engine->unsent_count)
        memmove(engine->unsent + place, engine->unsent + place + 1,
                (--engine->unsent_count - place) * sizeof notice);
    engine->unsent[engine->unsent_count++] = notice;
}

void notices_request(Engine *engine, Notice notice)
{
    notice.request = ++engine->backlog.last_request;
    engine->recent_requests[notice.request % RECENT_REQUESTS] = notice;
    notices_send(engine, notice);
}

void notices_flush(Engine *engine)
{
    int sent = 0;
    while (sent < engine->unsent_count && ring_push(&engine->notices, &engine->unsent[sent]))
        sent++;
    engine->unsent_count -= sent;
    if (sent > 0)
        memmove(engine->unsent, engine->unsent + sent, engine->unsent_count * sizeof(Notice));
}

void notices_restart_patience(Engine *engine)
{
    engine->backlog.give_up_frame =
        engine->timing.frame + (uint64_t)(LONGEST_WAIT_S * engine->timing.rate_hz);
}

void notices_hold_part(Engine *engine, int part)
{
    Backlog *backlog = &engine->backlog;
    if (backlog->has_given_up)
        return;
    if (!backlog->waiting_parts)
        notices_restart_patience(engine);
    backlog->awaited[part] = backlog->last_request + 1;
    backlog->waiting_parts |= 1U << part;
    atomic_store(&backlog->is_busy, true);
}

void notices_hold_everything(Engine *engine)
{
    for (int part = 0; part < MAX_PARTS; part++)
        notices_hold_part(engine, part);
    if (engine->backlog.waiting_parts)
        engine->backlog.waiting_parts = UINT32_MAX;
}
