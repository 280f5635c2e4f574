#include "service/web/server.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/held_keys.h"
#include "base/text.h"
#include "control/remote/remote.h"
#include "service/osc/server.h"
#include "service/web/link.h"
#include "service/web/site.h"

enum { MAX_CLIENTS = 8, UNAVAILABLE = 503, KNOCK_INTERVAL_MS = 20 };

/* Each WebSocket keeps a thread, and four more serve the files. */
#define THREAD_COUNT "12"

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
    Endpoint endpoint;
    Site site;
    struct mg_context *context;
    Guest guests[MAX_CLIENTS];
    int next_guest;
    Worker knocker;
};

/* On civetweb's threads. */

static int begin_request(struct mg_connection *connection)
{
    const WebServer *server = mg_get_request_info(connection)->user_data;
    return site_answer(&server->site, connection);
}

static int socket_asked(const struct mg_connection *connection, void *user)
{
    WebServer *server = user;
    for (Guest *guest = server->guests; guest < server->guests + MAX_CLIENTS; guest++) {
        if (link_claim(&guest->link)) {
            mg_set_user_connection_data(connection, &guest->link);
            return 0;
        }
    }
    return site_refuse((struct mg_connection *)connection, UNAVAILABLE, "Too many panels are open.\n");
}

static void socket_opened(struct mg_connection *connection, void *user)
{
    (void)user;
    link_start(mg_get_user_connection_data(connection), connection);
}

static int socket_spoke(struct mg_connection *connection, int bits, char *bytes, size_t size, void *user)
{
    (void)user;
    return link_receive(mg_get_user_connection_data(connection), bits, bytes, size);
}

static void socket_closed(const struct mg_connection *connection, void *user)
{
    (void)user;
    link_end(mg_get_user_connection_data(connection));
}

/* On the control thread. A guest's host is its place, which is not given again until it is forgotten. */

static OscClient client_at(int place)
{
    return (OscClient){.host = {(uint8_t)place}, .is_guest = true};
}

static bool send_packet(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    WebServer *server = user;
    link_send(&server->guests[client.host[0]].link, bytes, size);
    return true;
}

static void note_played(void *user, OscClient client, const uint8_t *bytes, size_t size, double time_s)
{
    Guest *guest = &((WebServer *)user)->guests[client.host[0]];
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
    if (state != LINK_OPEN && guest->has_spoken)
        see_off(server, place);
    if (state == LINK_ENDED)
        link_recycle(&guest->link);
    return false;
}

void web_server_poll(WebServer *server)
{
    double end_s = clock_now_s() + turn_s;
    for (int quiet = 0; server && quiet < MAX_CLIENTS && clock_now_s() < end_s;) {
        quiet = attend(server, server->next_guest) ? 0 : quiet + 1;
        server->next_guest = (server->next_guest + 1) % MAX_CLIENTS;
    }
}

/* With no document root, civetweb serves no file, folder or script by itself. A socket that is silent is
 * pinged each second, and closed after several pings that go unanswered. */
static bool start(WebServer *server, Fault *fault)
{
    EndpointText where = endpoint_text(&server->endpoint);
    const char *options[][2] = {{"listening_ports", where.text},
                                {"num_threads", THREAD_COUNT},
                                {"tcp_nodelay", "1"},
                                {"request_timeout_ms", "5000"},
                                {"websocket_timeout_ms", "1000"},
                                {"enable_websocket_ping_pong", "yes"},
                                {"enable_directory_listing", "no"},
                                {"cgi_pattern", ""},
                                {"access_control_allow_origin", ""},
                                {NULL, NULL}};
    if (!mg_check_feature(MG_FEATURES_WEBSOCKET))
        return refuse(fault, "cannot serve the panel: civetweb was built without WebSockets");
    server->context = mg_start(&(struct mg_callbacks){.begin_request = begin_request}, server, *options);
    struct mg_server_port port;
    if (!server->context || mg_get_server_ports(server->context, 1, &port) != 1)
        return refuse(fault,
                      "cannot serve the panel on %s: the port is taken or not allowed, or the address "
                      "is not this machine's",
                      where.text);
    server->endpoint.v4.sin_port = htons((uint16_t)port.port);
    mg_set_websocket_handler(server->context, SITE_SOCKET_PATH, socket_asked, socket_opened, socket_spoke,
                             socket_closed, server);
    osc_dispatcher_admit(server->dispatcher, (OscGuests){{send_packet, server}, note_played});
    return true;
}

static bool is_loopback(const Endpoint *endpoint)
{
    return ntohl(endpoint->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

WebServer *web_server_open(PadloomSynth *synth, OscDispatcher *dispatcher, const char *setting, State *state)
{
    Fault fault = {"out of memory"};
    WebServer *server = calloc(1, sizeof *server);
    if (server) {
        server->synth = synth;
        server->dispatcher = dispatcher;
        for (int place = 0; place < MAX_CLIENTS; place++)
            link_init(&server->guests[place].link);
        mg_init_library(MG_FEATURES_WEBSOCKET);
        if ((endpoint_parse(setting, &server->endpoint) || refuse(&fault, "bad address for the panel")) &&
            site_init(&server->site, is_loopback(&server->endpoint), state, &fault) && start(server, &fault))
            return server;
    }
    report(NULL, "padloom", 0, "%s", fault.text);
    web_server_close(server);
    return NULL;
}

/* civetweb's listener looks at its stop flag every two seconds, or when somebody calls. */
static void knock(void *user)
{
    WebServer *server = user;
    Endpoint door = server->endpoint;
    if (door.v4.sin_addr.s_addr == htonl(INADDR_ANY))
        door.v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    while (!worker_is_stopping(&server->knocker)) {
        int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        if (fd < 0)
            return;
        (void)connect(fd, &door.any, endpoint_size(&door));
        clock_sleep_until(clock_now_ns() + KNOCK_INTERVAL_MS * NS_PER_MS);
        close(fd);
    }
}

void web_server_close(WebServer *server)
{
    if (!server)
        return;
    for (int place = 0; place < MAX_CLIENTS; place++) {
        link_shut(&server->guests[place].link);
        osc_dispatcher_forget(server->dispatcher, client_at(place));
    }
    if (server->context) {
        worker_start(&server->knocker, "padloom-knock", PRIORITY_NORMAL, knock, server);
        mg_stop(server->context);
        worker_stop(&server->knocker);
    }
    mg_exit_library();
    for (int place = 0; place < MAX_CLIENTS; place++)
        link_destroy(&server->guests[place].link);
    site_destroy(&server->site);
    free(server);
}

void web_server_greet(const WebServer *server)
{
    if (!server)
        return;
    const Guard *guard = &server->site.guard;
    Text url = {0};
    bool is_everywhere = server->endpoint.v4.sin_addr.s_addr == htonl(INADDR_ANY);
    if (is_everywhere)
        text_append(&url, "%.*s.local:%d", (int)strcspn(guard->machine, "."), guard->machine,
                    ntohs(server->endpoint.v4.sin_port));
    else
        text_append(&url, "%s", endpoint_text(&server->endpoint).text);
    report_notice(NULL, NULL, 0, "The panel is at http://%s/%s%s%s", url.chars,
                  *guard->token ? "#token=" : "", guard->token,
                  is_everywhere ? " (this machine's IP address will do for its name)" : "");
}
