#include "service/query/server.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "params/path.h"
#include "service/osc/reply.h"
#include "service/query/http.h"
#include "service/query/listening.h"
#include "service/query/request.h"
#include "service/query/tree.h"

/* A flood may hold up the control thread's other work for this long. */
static const double turn_s = 0.002;
static const double shape_interval_s = 0.25;

struct QueryServer {
    PadloomSynth *synth;
    OscDispatcher *dispatcher;
    QuerySite site;
    Listener listener;
    Link links[MAX_CLIENTS];
    int next_place;
    Listening listening;
    uint64_t root_shape, part_shapes[MAX_PARTS];
    double shape_due_s;
};

static OscClient client_at(int place)
{
    return (OscClient){.host = {(uint8_t)place}, .via = VIA_OSCQUERY};
}

static bool send_packet(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    QueryServer *server = user;
    link_send(&server->links[client.host[0]], bytes, size);
    return true;
}

/* Clients listen to whole trees, so a command, a folder or a path that has gone is no error. */
static void obey(QueryServer *server, int place, const LinkPacket *packet)
{
    QueryRequest request;
    ParamAddress address;
    Fault fault;
    bool is_done = query_request_read(packet->bytes, packet->size, &request, &fault);
    if (is_done && request.verb != QUERY_OTHER && path_parse(request.path, &address, &fault)) {
        if (request.verb == QUERY_LISTEN)
            is_done = listening_add(&server->listening, place, address, &fault);
        else
            listening_remove(&server->listening, place, address);
    }
    if (!is_done)
        reply_error(&(Replier){{send_packet, server}, client_at(place), 0}, fault.text);
}

/* Returns whether the client had anything to say. */
static bool attend(QueryServer *server, int place)
{
    LinkState state = LINK_FREE;
    LinkPacket *packet = link_take(&server->links[place], &state);
    bool has_spoken = packet != NULL;
    if (packet && packet->is_text) {
        obey(server, place, packet);
    } else if (packet) {
        osc_dispatcher_receive(server->dispatcher, client_at(place), packet->bytes, packet->size,
                               osc_moment_now());
    } else if (state == LINK_ENDED && !osc_dispatcher_owes(server->dispatcher, client_at(place))) {
        osc_dispatcher_forget(server->dispatcher, client_at(place));
        listening_forget(&server->listening, place);
        link_recycle(&server->links[place]);
    }
    free(packet);
    return has_spoken;
}

static void tell_of_change(QueryServer *server, const char *path)
{
    char text[2 * PATH_BYTES];
    snprintf(text, sizeof text, "{\"COMMAND\":\"PATH_CHANGED\",\"DATA\":\"%s\"}", path);
    for (int place = 0; place < MAX_CLIENTS; place++)
        link_send_text(&server->links[place], text);
}

static bool has_changed(uint64_t *known, uint64_t shape)
{
    bool is_new = shape != *known;
    *known = shape;
    return is_new;
}

/* A client fetches the tree again for each notice, so one covers all that has changed. */
static void watch_shape(QueryServer *server)
{
    const Setup *setup = &server->synth->setup;
    char path[PATH_BYTES] = "";
    if (has_changed(&server->root_shape, tree_shape(setup, -1)))
        strcpy(path, "/");
    for (int part = 0; part < MAX_PARTS; part++) {
        if (!has_changed(&server->part_shapes[part], tree_shape(setup, part)))
            continue;
        if (*path)
            strcpy(path, "/");
        else
            snprintf(path, sizeof path, "/part/%d", part + 1);
    }
    if (*path)
        tell_of_change(server, path);
}

void query_server_poll(QueryServer *server)
{
    if (!server)
        return;
    errands_poll(&server->site.errands, server->synth);
    double now_s = clock_now_s();
    int quiet = 0;
    while (quiet < MAX_CLIENTS && clock_now_s() < now_s + turn_s) {
        quiet = attend(server, server->next_place) ? 0 : quiet + 1;
        server->next_place = (server->next_place + 1) % MAX_CLIENTS;
    }
    if (quiet < MAX_CLIENTS)
        padloom_wake(server->synth);
    if (now_s >= server->shape_due_s) {
        server->shape_due_s = now_s + shape_interval_s;
        watch_shape(server);
    }
    listening_poll(&server->listening, now_s);
}

double query_server_due_s(const QueryServer *server)
{
    return server ? feedback_due_s(server->listening.feedback) : INFINITY;
}

static bool start(QueryServer *server, const OscServer *osc, const char *address, Fault *fault)
{
    Listener *listener = &server->listener;
    *listener = (Listener){"OSCQuery", query_site_answer, &server->site, .socket_path = "/"};
    errands_init(&server->site.errands, &server->synth->dozing.bell);
    for (int place = 0; place < MAX_CLIENTS; place++) {
        link_init(&server->links[place], &server->synth->dozing.bell);
        server->links[place].takes_text = true;
        listener->links[place] = &server->links[place];
    }
    if (!endpoint_parse(address, &listener->endpoint))
        return refuse(fault, "'%s' is not a valid address for OSCQuery", address);
    if (!endpoint_is_loopback(&listener->endpoint))
        guard_learn_name(&server->site.guard);
    server->site.has_osc = endpoint_parse(osc_server_address(osc).text, &server->site.osc);
    osc_dispatcher_admit(server->dispatcher, VIA_OSCQUERY, (OscGuests){{send_packet, server}, NULL});
    watch_shape(server);
    return listening_init(&server->listening, server->synth, server->links) &&
           listener_start(listener, fault);
}

QueryServer *query_server_open(PadloomSynth *synth, OscServer *osc, const char *address)
{
    Fault fault = {"out of memory"};
    QueryServer *server = calloc(1, sizeof *server);
    if (server) {
        server->synth = synth;
        server->dispatcher = osc_server_dispatcher(osc);
        if (start(server, osc, address, &fault))
            return server;
    }
    report(&synth->reporter, "padloom", 0, "%s", fault.text);
    query_server_close(server);
    return NULL;
}

void query_server_close(QueryServer *server)
{
    if (!server)
        return;
    atomic_store(&server->site.is_closing, true);
    errands_shut(&server->site.errands);
    for (int place = 0; place < MAX_CLIENTS; place++)
        link_shut(&server->links[place]);
    listener_stop(&server->listener);
    osc_dispatcher_finish_saves(server->dispatcher, osc_moment_now());
    for (int place = 0; place < MAX_CLIENTS; place++) {
        osc_dispatcher_forget(server->dispatcher, client_at(place));
        link_destroy(&server->links[place]);
    }
    osc_dispatcher_admit(server->dispatcher, VIA_OSCQUERY, (OscGuests){0});
    listening_destroy(&server->listening);
    errands_destroy(&server->site.errands);
    free(server);
}

EndpointText query_server_address(const QueryServer *server)
{
    return server ? endpoint_text(&server->listener.endpoint) : (EndpointText){""};
}

void query_server_announce(const QueryServer *server)
{
    if (!server)
        return;
    const Reporter *reporter = &server->synth->reporter;
    const Endpoint *endpoint = &server->listener.endpoint;
    report_notice(reporter, NULL, 0, "OSCQuery is on TCP %s.", endpoint_text(endpoint).text);
    if (!server->site.has_osc || (endpoint_is_loopback(&server->site.osc) && !endpoint_is_loopback(endpoint)))
        report_notice(reporter, NULL, 0, "Most OSCQuery apps send their values by OSC, which %s.",
                      server->site.has_osc ? "other machines cannot reach" : "is off");
}
