#include "service/osc/dispatcher.h"

#include <math.h>
#include <stdlib.h>

#include "control/catch_up.h"
#include "control/remote/remote.h"
#include "service/osc/doctor.h"
#include "service/osc/library.h"
#include "service/osc/reply.h"
#include "service/osc/request.h"

enum { LOGGED_PER_WINDOW = 10 };
static const double log_window_s = 5;
static const char error_path[] = "/error";

/* One packet on its way in. */
typedef struct {
    OscDispatcher *dispatcher;
    OscClient client;
    OscMoment now;
    OscTag horizon; /* what lies later than this must wait */
    size_t waiting_count, waiting_size;
} Delivery;

static bool route(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    const OscDispatcher *dispatcher = user;
    OscTransport transport = dispatcher->ways[client.via].transport;
    return transport.send(transport.user, client, bytes, size);
}

OscDispatcher *osc_dispatcher_new(PadloomSynth *synth, OscTransport transport)
{
    OscDispatcher *dispatcher = calloc(1, sizeof *dispatcher);
    if (!dispatcher)
        return NULL;
    dispatcher->synth = synth;
    dispatcher->ways[VIA_UDP].transport = transport;
    dispatcher->transport = (OscTransport){route, dispatcher};
    dispatcher->feedback = feedback_new(synth, dispatcher->transport);
    dispatcher->plans = fft_plans_new();
    dispatcher->saving.queue = save_queue_new(synth);
    if (dispatcher->feedback && dispatcher->plans && dispatcher->saving.queue)
        return dispatcher;
    osc_dispatcher_free(dispatcher);
    return NULL;
}

void osc_dispatcher_free(OscDispatcher *dispatcher)
{
    if (!dispatcher)
        return;
    saving_destroy(&dispatcher->saving);
    if (dispatcher->lookups)
        job_queue_finish(&dispatcher->synth->library.jobs);
    consultations_forget(dispatcher, NULL);
    feedback_free(dispatcher->feedback);
    watchers_clear(&dispatcher->watchers, dispatcher->synth);
    fft_plans_free(dispatcher->plans);
    listings_clear(&dispatcher->listings);
    schedule_clear(&dispatcher->schedule);
    free(dispatcher);
}

void osc_dispatcher_offer_devices(OscDispatcher *dispatcher, const PadloomDevices *devices)
{
    dispatcher->devices = devices;
}

void osc_dispatcher_add_command(OscDispatcher *dispatcher, OscCommand *command)
{
    command->next = dispatcher->commands;
    dispatcher->commands = command;
}

void osc_dispatcher_admit(OscDispatcher *dispatcher, OscVia via, OscGuests guests)
{
    dispatcher->ways[via] = guests;
}

void osc_dispatcher_forget(OscDispatcher *dispatcher, OscClient client)
{
    feedback_forget(dispatcher->feedback, client);
    watchers_forget(&dispatcher->watchers, dispatcher->synth, client);
    listings_forget(&dispatcher->listings, client);
    lookups_forget(dispatcher, client);
    consultations_forget(dispatcher, &client);
    schedule_forget(&dispatcher->schedule, client);
}

static void close_log_window(OscDispatcher *dispatcher, double now_s)
{
    if (now_s < dispatcher->log_window_end_s)
        return;
    if (dispatcher->refusals_in_window > LOGGED_PER_WINDOW)
        report(&dispatcher->synth->reporter, "OSC", 0, "%d more errors were not shown",
               dispatcher->refusals_in_window - LOGGED_PER_WINDOW);
    dispatcher->refusals_in_window = 0;
}

static void turn_down(OscDispatcher *dispatcher, OscClient client, const Fault *fault, double now_s)
{
    close_log_window(dispatcher, now_s);
    if (dispatcher->refusals_in_window == 0)
        dispatcher->log_window_end_s = now_s + log_window_s;
    if (dispatcher->refusals_in_window++ < LOGGED_PER_WINDOW)
        report(&dispatcher->synth->reporter, "OSC", 0, "%s", fault->text);
    reply_error(&(Replier){dispatcher->transport, client, 0}, fault->text);
}

/* Answering an error could set two programs complaining to each other for ever. */
static bool is_error(const uint8_t *bytes, size_t size)
{
    return size >= sizeof error_path && memcmp(bytes, error_path, sizeof error_path) == 0;
}

/* The engine keeps MIDI and timed numbers in order by itself. */
static bool goes_through_engine(const Request *request)
{
    const char *path = request->message.path;
    return strcmp(path, "/note_on") == 0 || strcmp(path, "/note_off") == 0 || strcmp(path, "/midi") == 0 ||
           (request->time_s != REMOTE_NOW && osc_message_has_one(&request->message, ARGUMENT_NUMBER));
}

static bool handle(const Request *request, Fault *fault)
{
    if (!goes_through_engine(request))
        synth_catch_up(request->dispatcher->synth, CATCH_UP_PROGRAMS);
    bool is_command = false;
    bool is_done = request_run_command(request, &is_command, fault);
    return is_command ? is_done : request_reach_parameters(request, fault);
}

static void run(OscDispatcher *dispatcher, const Deferred *origin, OscBytes bytes, OscMoment now)
{
    Request request = {.dispatcher = dispatcher,
                       .client = origin->client,
                       .time_s = REMOTE_NOW,
                       .was_scheduled = origin->was_scheduled};
    if (origin->tag != OSC_IMMEDIATELY)
        request.time_s = fmax(now.time_s + osc_tag_offset_s(origin->tag, now.tag), REMOTE_NOW);
    Fault cause, fault;
    if (!osc_message_read(bytes, &request.message, &cause) || !handle(&request, &cause)) {
        refuse(&fault, "%s: %s", (const char *)bytes.bytes, cause.text);
        turn_down(dispatcher, origin->client, &fault, now.time_s);
    }
    osc_message_release(&request.message);
}

/* Answers the saves that have failed, and runs what was waiting for each. */
static void end_saves(OscDispatcher *dispatcher, bool waits, OscMoment now)
{
    Saving *saving = &dispatcher->saving;
    while (saving_is_busy(saving)) {
        OscClient saver;
        Fault fault;
        SaveOutcome outcome = saving_collect(saving, waits, &saver, &fault);
        if (outcome == SAVE_PENDING)
            return;
        if (outcome == SAVE_FAILED)
            turn_down(dispatcher, saver, &fault, now.time_s);
        for (Deferred *next; (next = saving_next(saving)); free(next)) {
            uint64_t begun = saving->begun;
            run(dispatcher, next, (OscBytes){next->bytes, next->size}, now);
            if (saving->begun != begun)
                saving_defer_further(saving);
        }
    }
}

void osc_dispatcher_finish_saves(OscDispatcher *dispatcher, OscMoment now)
{
    end_saves(dispatcher, true, now);
}

bool osc_dispatcher_owes(const OscDispatcher *dispatcher, OscClient client)
{
    return saving_involves(&dispatcher->saving, client);
}

/* A malformed message is only answered. */
static MessageRole role_of(OscDispatcher *dispatcher, OscBytes bytes)
{
    Request request = {.dispatcher = dispatcher};
    MessageRole role =
        osc_message_read(bytes, &request.message, &(Fault){""}) ? request_role(&request) : ROLE_QUERY;
    osc_message_release(&request.message);
    return role;
}

/* When no more can be deferred, it waits for the disk rather than lose a message. So does an offline synth,
 * which has no deadline. */
static void run_in_turn(OscDispatcher *dispatcher, Deferred *origin, OscBytes bytes, OscMoment now)
{
    Saving *saving = &dispatcher->saving;
    if (is_error(bytes.bytes, bytes.size))
        return;
    if (saving_is_busy(saving))
        origin->role = role_of(dispatcher, bytes);
    if (saving_must_defer(saving, origin->client, origin->role)) {
        if (saving_defer(saving, origin, bytes))
            return;
        end_saves(dispatcher, true, now);
    }
    run(dispatcher, origin, bytes, now);
    if (dispatcher->synth->mode == PADLOOM_OFFLINE)
        end_saves(dispatcher, true, now);
}

static OscTag horizon_at(const OscDispatcher *dispatcher, OscMoment now)
{
    return now.tag + (OscTag)(remote_lead_s(dispatcher->synth) * 0x1p32);
}

static void run_due(OscDispatcher *dispatcher, OscTag horizon, OscMoment now)
{
    for (Scheduled *due; (due = schedule_take(&dispatcher->schedule, horizon)); free(due))
        run_in_turn(dispatcher, &(Deferred){.client = due->client, .tag = due->tag, .was_scheduled = true},
                    (OscBytes){due->bytes, due->size}, now);
}

static bool must_wait(const Delivery *delivery, OscTag tag)
{
    return tag != OSC_IMMEDIATELY && osc_tag_offset_s(tag, delivery->horizon) > 0;
}

static void measure(void *user, OscBytes message, OscTag tag)
{
    Delivery *delivery = user;
    if (must_wait(delivery, tag)) {
        delivery->waiting_count++;
        delivery->waiting_size += message.size;
    }
}

static void deliver(void *user, OscBytes message, OscTag tag)
{
    Delivery *delivery = user;
    if (!must_wait(delivery, tag))
        run_in_turn(delivery->dispatcher, &(Deferred){.client = delivery->client, .tag = tag}, message,
                    delivery->now);
    else if (!schedule_add(&delivery->dispatcher->schedule, tag, delivery->client, message))
        turn_down(delivery->dispatcher, delivery->client, &(Fault){"out of memory"}, delivery->now.time_s);
}

/* A packet is taken whole or not at all, so that a note is not parted from its note-off. */
static bool admit(Delivery *delivery, const uint8_t *bytes, size_t size, Fault *fault)
{
    if (!osc_packet_walk(bytes, size, measure, delivery, fault))
        return false;
    return schedule_has_room(&delivery->dispatcher->schedule, delivery->waiting_count,
                             delivery->waiting_size) ||
           refuse(fault, "at most %d messages, of %d MiB in all, may wait for their time",
                  SCHEDULE_MAX_MESSAGES, SCHEDULE_MAX_BYTES >> 20);
}

void osc_dispatcher_receive(OscDispatcher *dispatcher, OscClient client, const uint8_t *bytes, size_t size,
                            OscMoment now)
{
    Delivery delivery = {
        .dispatcher = dispatcher, .client = client, .now = now, .horizon = horizon_at(dispatcher, now)};
    run_due(dispatcher, delivery.horizon, now);
    Fault fault;
    if (admit(&delivery, bytes, size, &fault))
        osc_packet_walk(bytes, size, deliver, &delivery, &fault);
    else if (!is_error(bytes, size))
        turn_down(dispatcher, client, &fault, now.time_s);
}

void osc_dispatcher_poll(OscDispatcher *dispatcher, OscMoment now)
{
    end_saves(dispatcher, false, now);
    run_due(dispatcher, horizon_at(dispatcher, now), now);
    feedback_poll(dispatcher->feedback, now.time_s);
    watchers_poll(&dispatcher->watchers, dispatcher->synth, dispatcher->transport, dispatcher->plans,
                  now.time_s);
    listings_poll(&dispatcher->listings, dispatcher->synth, dispatcher->transport, now.time_s);
    consultations_poll(dispatcher);
    close_log_window(dispatcher, now.time_s);
}

/* It wakes for a timed message a little early, and polls from there. */
double osc_dispatcher_due_s(const OscDispatcher *dispatcher, OscMoment now)
{
    const double early_s = 0.01;
    const Schedule *schedule = &dispatcher->schedule;
    bool is_busy = saving_is_busy(&dispatcher->saving) || dispatcher->is_diagnosing;
    double due_s = is_busy ? 0 : feedback_due_s(dispatcher->feedback);
    if (schedule->count > 0) {
        OscTag earliest = schedule->messages[schedule->count - 1]->tag;
        due_s = fmin(due_s, now.time_s + osc_tag_offset_s(earliest, horizon_at(dispatcher, now)) - early_s);
    }
    if (dispatcher->watchers.count > 0 && dispatcher->watchers.is_moving)
        due_s = fmin(due_s, dispatcher->watchers.next_round_s);
    return dispatcher->listings.count > 0 ? fmin(due_s, dispatcher->listings.next_round_s) : due_s;
}
