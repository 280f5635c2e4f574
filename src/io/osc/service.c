#include "io/osc/service.h"

#include <math.h>
#include <stdlib.h>

#include "control/catch_up.h"
#include "control/remote/remote.h"
#include "io/osc/reply.h"
#include "io/osc/request.h"

enum { LOGGED_PER_WINDOW = 10 };
static const double log_window_s = 5;
static const char error_path[] = "/error";

/* One packet on its way in. */
typedef struct {
    OscService *service;
    OscClient client;
    OscMoment now;
    OscTag horizon; /* what lies later than this must wait */
    size_t waiting_count, waiting_size;
} Delivery;

static bool route(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    const OscService *service = user;
    OscTransport transport = client.is_guest ? service->guests.transport : service->own;
    return transport.send(transport.user, client, bytes, size);
}

OscService *osc_service_new(PadloomSynth *synth, OscTransport transport)
{
    OscService *service = calloc(1, sizeof *service);
    if (!service)
        return NULL;
    service->synth = synth;
    service->own = transport;
    service->transport = (OscTransport){route, service};
    service->feedback = feedback_new(synth, service->transport);
    service->plans = fft_plans_new();
    if (service->feedback && service->plans)
        return service;
    osc_service_free(service);
    return NULL;
}

void osc_service_free(OscService *service)
{
    if (!service)
        return;
    feedback_free(service->feedback);
    fft_plans_free(service->plans);
    listings_clear(&service->listings);
    schedule_clear(&service->schedule);
    free(service);
}

void osc_service_add_command(OscService *service, OscCommand *command)
{
    command->next = service->commands;
    service->commands = command;
}

void osc_service_admit(OscService *service, OscGuests guests)
{
    service->guests = guests;
}

void osc_service_forget(OscService *service, OscClient client)
{
    feedback_forget(service->feedback, client);
    listings_forget(&service->listings, client);
    schedule_forget(&service->schedule, client);
}

static void close_log_window(OscService *service, double now_s)
{
    if (now_s < service->log_window_end_s)
        return;
    if (service->refusals_in_window > LOGGED_PER_WINDOW)
        report(&service->synth->reporter, "OSC", 0, "%d more refusals were not shown",
               service->refusals_in_window - LOGGED_PER_WINDOW);
    service->refusals_in_window = 0;
}

static void turn_down(OscService *service, OscClient client, const Fault *fault, double now_s)
{
    close_log_window(service, now_s);
    if (service->refusals_in_window == 0)
        service->log_window_end_s = now_s + log_window_s;
    if (service->refusals_in_window++ < LOGGED_PER_WINDOW)
        report(&service->synth->reporter, "OSC", 0, "%s", fault->text);
    reply_error(&(Replier){service->transport, client, 0}, fault->text);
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
        synth_catch_up(request->service->synth, CATCH_UP_PROGRAMS);
    bool is_command = false;
    bool is_done = request_run_command(request, &is_command, fault);
    return is_command ? is_done : request_reach_parameters(request, fault);
}

static void run(OscService *service, OscClient client, OscBytes bytes, OscTag tag, OscMoment now)
{
    if (is_error(bytes.bytes, bytes.size))
        return;
    Request request = {.service = service, .client = client, .time_s = REMOTE_NOW};
    if (tag != OSC_IMMEDIATELY)
        request.time_s = fmax(now.time_s + osc_tag_offset_s(tag, now.tag), REMOTE_NOW);
    Fault cause, fault;
    if (!osc_message_read(bytes, &request.message, &cause) || !handle(&request, &cause)) {
        refuse(&fault, "%s: %s", (const char *)bytes.bytes, cause.text);
        turn_down(service, client, &fault, now.time_s);
    }
    osc_message_release(&request.message);
}

static OscTag horizon_at(const OscService *service, OscMoment now)
{
    return now.tag + (OscTag)(remote_lead_s(service->synth) * 0x1p32);
}

static void run_due(OscService *service, OscTag horizon, OscMoment now)
{
    service->is_running_schedule = true;
    for (Scheduled *due; (due = schedule_take(&service->schedule, horizon)); free(due))
        run(service, due->client, (OscBytes){due->bytes, due->size}, due->tag, now);
    service->is_running_schedule = false;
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
        run(delivery->service, delivery->client, message, tag, delivery->now);
    else if (!schedule_add(&delivery->service->schedule, tag, delivery->client, message))
        turn_down(delivery->service, delivery->client, &(Fault){"out of memory"}, delivery->now.time_s);
}

/* A packet is taken whole or not at all, so that a note is not parted from its note-off. */
static bool admit(Delivery *delivery, const uint8_t *bytes, size_t size, Fault *fault)
{
    if (!osc_packet_walk(bytes, size, measure, delivery, fault))
        return false;
    return schedule_has_room(&delivery->service->schedule, delivery->waiting_count, delivery->waiting_size) ||
           refuse(fault, "at most %d messages, of %d MiB in all, may wait for their time",
                  SCHEDULE_MAX_MESSAGES, SCHEDULE_MAX_BYTES >> 20);
}

void osc_service_receive(OscService *service, OscClient client, const uint8_t *bytes, size_t size,
                         OscMoment now)
{
    Delivery delivery = {
        .service = service, .client = client, .now = now, .horizon = horizon_at(service, now)};
    run_due(service, delivery.horizon, now);
    Fault fault;
    if (admit(&delivery, bytes, size, &fault))
        osc_packet_walk(bytes, size, deliver, &delivery, &fault);
    else if (!is_error(bytes, size))
        turn_down(service, client, &fault, now.time_s);
}

void osc_service_poll(OscService *service, OscMoment now)
{
    run_due(service, horizon_at(service, now), now);
    feedback_poll(service->feedback, now.time_s);
    listings_poll(&service->listings, service->synth, service->transport, now.time_s);
    close_log_window(service, now.time_s);
}
