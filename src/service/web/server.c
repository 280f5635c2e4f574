#include "service/web/server.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/held_keys.h"
#include "control/remote/remote.h"
#include "service/osc/server.h"
#include "service/web/link.h"
#include "service/web/listener.h"
#include "service/web/transfers.h"

enum { PEDAL_MAX = 127 };

/* A flood may hold up the control thread's other work for this long. */
static const double turn_s = 0.002;

typedef struct {
    Link link;
    bool has_spoken; /* so the dispatcher may know of it */
    HeldKeys keys;
    double last_played_s;
} Guest;

struct WebServer {
    PadloomSynth *synth;
    OscDispatcher *dispatcher;
    Site site;
    Transfers transfers;
    Listener listener;
    Guest guests[MAX_CLIENTS];
    int next_guest;
};

/* On civetweb's threads. */
static int answer(void *site, struct mg_connection *connection)
{
    return site_answer(site, connection);
}

/* On the control thread. A guest's host is its place, which is not given again until it is forgotten. */

static OscClient client_at(int place)
{
    return (OscClient){.host = {(uint8_t)place}, .via = VIA_PANEL};
}

static bool send_packet(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    WebServer *server = user;
    link_send(&server->guests[client.host[0]].link, bytes, size);
    return true;
}

/* What lifts the sustain pedal. */
static uint8_t sustain_up(const WebServer *server)
{
    ParamAddress reversal = {SCOPE_MASTER, .item = P_MASTER_REVERSE_PEDAL};
    return (int)setup_number(&server->synth->setup, reversal) == SWITCH_ON ? PEDAL_MAX : 0;
}

static void note_played(void *user, OscClient client, const uint8_t *bytes, size_t size, double time_s)
{
    Guest *guest = &((WebServer *)user)->guests[client.host[0]];
    guest->keys.sustain_up = sustain_up(user);
    held_keys_follow(&guest->keys, bytes, size);
    guest->last_played_s = fmax(guest->last_played_s, time_s);
}

/* Lifts the keys that no other guest holds, after any note that is still on its way to its frame. */
static void see_off(WebServer *server, int place)
{
    Guest *guest = &server->guests[place];
    osc_dispatcher_forget(server->dispatcher, client_at(place));
    HeldKeys others = {0};
    for (int other = 0; other < MAX_CLIENTS; other++)
        if (other != place)
            held_keys_add(&others, &server->guests[other].keys);
    Release releases[MOST_RELEASES];
    guest->keys.sustain_up = sustain_up(server);
    size_t count = held_keys_release(&guest->keys, &others, releases);
    double time_s = guest->last_played_s > clock_now_s() ? guest->last_played_s + turn_s : REMOTE_NOW;
    Fault unused;
    for (size_t i = 0; i < count; i++)
        remote_send_midi(server->synth, releases[i].bytes, sizeof releases[i].bytes, time_s, &unused);
    guest->keys = (HeldKeys){0};
    guest->has_spoken = false;
}

/* Returns whether the guest had anything to say. */
static bool attend(WebServer *server, int place)
{
    Guest *guest = &server->guests[place];
    LinkState state = LINK_FREE;
    LinkPacket *packet = link_take(&guest->link, &state);
    if (packet) {
        guest->has_spoken = true;
        osc_dispatcher_receive(server->dispatcher, client_at(place), packet->bytes, packet->size,
                               osc_moment_now());
        free(packet);
        return true;
    }
    if (state != LINK_OPEN && osc_dispatcher_owes(server->dispatcher, client_at(place))) {
        padloom_wake(server->synth);
        return false;
    }
    if (state != LINK_OPEN && guest->has_spoken)
        see_off(server, place);
    if (state == LINK_ENDED)
        link_recycle(&guest->link);
    return false;
}

void web_server_poll(WebServer *server)
{
    if (!server)
        return;
    transfers_poll(&server->transfers, server->synth);
    int quiet = 0;
    for (double end_s = clock_now_s() + turn_s; quiet < MAX_CLIENTS && clock_now_s() < end_s;) {
        quiet = attend(server, server->next_guest) ? 0 : quiet + 1;
        server->next_guest = (server->next_guest + 1) % MAX_CLIENTS;
    }
    if (quiet < MAX_CLIENTS)
        padloom_wake(server->synth);
}

static bool start(WebServer *server, Fault *fault)
{
    Listener *listener = &server->listener;
    listener->subject = "the panel";
    listener->answer = answer;
    listener->user = &server->site;
    listener->socket_path = SITE_SOCKET_PATH;
    for (int place = 0; place < MAX_CLIENTS; place++)
        listener->links[place] = &server->guests[place].link;
    if (!listener_start(listener, fault))
        return false;
    if (!endpoint_is_loopback(&listener->endpoint))
        pairing_offer(&server->site.pairing, web_server_url(server));
    osc_dispatcher_admit(server->dispatcher, VIA_PANEL, (OscGuests){{send_packet, server}, note_played});
    return true;
}

WebServer *web_server_open(PadloomSynth *synth, OscDispatcher *dispatcher, const char *address,
                           bool needs_token, PadloomState *state, const char *record_folder)
{
    Fault fault = {"out of memory"};
    WebServer *server = calloc(1, sizeof *server);
    if (server) {
        server->synth = synth;
        server->dispatcher = dispatcher;
        server->site.answer_files = transfers_answer;
        server->site.transfers = &server->transfers;
        transfers_init(&server->transfers, record_folder, &synth->dozing.bell);
        for (int place = 0; place < MAX_CLIENTS; place++)
            link_init(&server->guests[place].link, &synth->dozing.bell);
        Endpoint *endpoint = &server->listener.endpoint;
        if ((endpoint_parse(address, endpoint) ||
             refuse(&fault, "'%s' is not a valid address for the panel", address)) &&
            site_init(&server->site, needs_token || !endpoint_is_loopback(endpoint), state, &fault) &&
            start(server, &fault))
            return server;
    }
    report(&synth->reporter, "padloom", 0, "%s", fault.text);
    web_server_close(server);
    return NULL;
}

void web_server_detach(WebServer *server)
{
    if (!server)
        return;
    transfers_stop(&server->transfers);
    for (int place = 0; place < MAX_CLIENTS; place++) {
        link_shut(&server->guests[place].link);
        if (osc_dispatcher_owes(server->dispatcher, client_at(place)))
            osc_dispatcher_finish_saves(server->dispatcher, osc_moment_now());
    }
    for (int place = 0; place < MAX_CLIENTS; place++)
        see_off(server, place);
    osc_dispatcher_admit(server->dispatcher, VIA_PANEL, (OscGuests){0});
}

void web_server_close(WebServer *server)
{
    if (!server)
        return;
    listener_stop(&server->listener);
    for (int place = 0; place < MAX_CLIENTS; place++)
        link_destroy(&server->guests[place].link);
    site_destroy(&server->site);
    transfers_destroy(&server->transfers);
    free(server);
}

EndpointText web_server_address(const WebServer *server)
{
    return server ? endpoint_text(&server->listener.endpoint) : (EndpointText){""};
}

Text web_server_url(const WebServer *server)
{
    Text url = {0};
    if (!server)
        return url;
    const Guard *guard = &server->site.guard;
    const Endpoint *endpoint = &server->listener.endpoint;
    if (endpoint_is_everywhere(endpoint))
        text_append(&url, "http://%.*s.local:%d/", (int)strcspn(guard->machine, "."), guard->machine,
                    endpoint_to_client(endpoint).port);
    else
        text_append(&url, "http://%s/", endpoint_text(endpoint).text);
    if (*guard->token)
        text_append(&url, "#token=%s", guard->token);
    return url;
}

void web_server_announce(const WebServer *server)
{
    if (server)
        report_notice(&server->synth->reporter, NULL, 0, "The panel is at %s%s", web_server_url(server).chars,
                      endpoint_is_everywhere(&server->listener.endpoint)
                          ? " (you can use this machine's IP address instead of its name)"
                          : "");
}
