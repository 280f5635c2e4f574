#include "service/web/listener.h"

#include <arpa/inet.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"

/* Each WebSocket keeps a thread, and four more serve the files. */
#define KNOCKER_ADDRESS "127.77.70.1"

enum { WORKER_COUNT = MAX_CLIENTS + 4, KNOCK_INTERVAL_MS = 20, LONGEST_START_MS = 5000 };

/* civetweb's own setup, and the action for SIGPIPE, belong to the whole process. */
static pthread_mutex_t process_lock = PTHREAD_MUTEX_INITIALIZER;

static int begin_request(struct mg_connection *connection)
{
    const Listener *listener = mg_get_request_info(connection)->user_data;
    return listener->answer(listener->user, connection);
}

static int socket_asked(const struct mg_connection *connection, void *user)
{
    enum { UNAVAILABLE = 503 };
    const Listener *listener = user;
    for (int place = 0; place < MAX_CLIENTS; place++) {
        if (link_claim(listener->links[place])) {
            mg_set_user_connection_data(connection, listener->links[place]);
            return 0;
        }
    }
    return site_refuse((struct mg_connection *)connection, UNAVAILABLE, "Too many clients are connected.\n");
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

static void *count_thread(const struct mg_context *context, int kind)
{
    enum { TIMER_THREAD = 2 };
    Listener *listener = mg_get_user_data(context);
    if (kind < TIMER_THREAD)
        atomic_fetch_add(&listener->running_threads, 1);
    return NULL;
}

/* As it starts, each of civetweb's threads has the process ignore SIGPIPE. They block every signal here, and
 * so have no need to; once the workers and the listener are all running, the host's action is put back. */
static void start_threads(Listener *listener, const char **options)
{
    struct sigaction host_action;
    sigset_t all, host_mask;
    sigfillset(&all);
    sigaction(SIGPIPE, NULL, &host_action);
    pthread_sigmask(SIG_SETMASK, &all, &host_mask);
    struct mg_callbacks callbacks = {.begin_request = begin_request, .init_thread = count_thread};
    listener->context = mg_start(&callbacks, listener, options);
    pthread_sigmask(SIG_SETMASK, &host_mask, NULL);
    for (int waited_ms = 0; listener->context && waited_ms < LONGEST_START_MS; waited_ms++) {
        if (atomic_load(&listener->running_threads) > WORKER_COUNT)
            break;
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    }
    sigaction(SIGPIPE, &host_action, NULL);
}

static bool refuse_address(const Listener *listener, Fault *fault)
{
    return refuse(
        fault,
        "cannot serve %s on %s: the port is taken or not allowed, or the address is not this machine's",
        listener->subject, endpoint_text(&listener->endpoint).text);
}

/* With no document root, civetweb serves no file, folder or script by itself. A socket that is silent is
 * pinged each second, and closed after several pings that go unanswered. */
bool listener_start(Listener *listener, Fault *fault)
{
    bool is_relayed = listener->endpoint.any.sa_family == AF_INET6;
    listener->inner = listener->endpoint;
    if (is_relayed)
        listener->inner.v4 =
            (struct sockaddr_in){.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    EndpointText where = endpoint_text(&listener->inner);
    char worker_count[8];
    snprintf(worker_count, sizeof worker_count, "%d", WORKER_COUNT);
    const char *options[][2] = {{"listening_ports", where.text},
                                {"num_threads", worker_count},
                                {"tcp_nodelay", "1"},
                                {"request_timeout_ms", "5000"},
                                {"websocket_timeout_ms", "1000"},
                                {"enable_websocket_ping_pong", "yes"},
                                {"enable_directory_listing", "no"},
                                {"cgi_pattern", ""},
                                {"access_control_allow_origin", ""},
                                {"access_control_list", "+0.0.0.0/0,-" KNOCKER_ADDRESS},
                                {NULL, NULL}};
    if (!mg_check_feature(MG_FEATURES_WEBSOCKET))
        return refuse(fault, "cannot serve %s: civetweb was built without WebSockets", listener->subject);
    pthread_mutex_lock(&process_lock);
    mg_init_library(MG_FEATURES_WEBSOCKET);
    start_threads(listener, *options);
    if (!listener->context)
        mg_exit_library();
    pthread_mutex_unlock(&process_lock);
    struct mg_server_port port;
    if (!listener->context || mg_get_server_ports(listener->context, 1, &port) != 1)
        return refuse_address(listener, fault);
    listener->inner.v4.sin_port = htons((uint16_t)port.port);
    mg_set_websocket_handler(listener->context, listener->socket_path, socket_asked, socket_opened,
                             socket_spoke, socket_closed, listener);
    if (is_relayed)
        listener->relay = relay_open(&listener->endpoint, &listener->inner);
    else
        listener->endpoint = listener->inner;
    return !is_relayed || listener->relay || refuse_address(listener, fault);
}

/* civetweb's listener looks at its stop flag every two seconds, or when somebody calls. It never closes a
 * call that it has let in just before it stops, so these come from an address that it turns away. */
static void knock(void *user)
{
    Listener *listener = user;
    Endpoint door = listener->inner;
    if (door.v4.sin_addr.s_addr == htonl(INADDR_ANY))
        door.v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    while (!worker_is_stopping(&listener->knocker)) {
        int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        if (fd < 0)
            return;
        struct sockaddr_in from = {.sin_family = AF_INET, .sin_addr.s_addr = inet_addr(KNOCKER_ADDRESS)};
        (void)bind(fd, (struct sockaddr *)&from, sizeof from);
        (void)connect(fd, &door.any, endpoint_size(&door));
        clock_sleep_until(clock_now_ns() + KNOCK_INTERVAL_MS * NS_PER_MS);
        close(fd);
    }
}

void listener_stop(Listener *listener)
{
    if (!listener->context)
        return;
    relay_close(listener->relay);
    worker_start(&listener->knocker, "padloom-knock", PRIORITY_NORMAL, knock, listener);
    mg_stop(listener->context);
    worker_stop(&listener->knocker);
    pthread_mutex_lock(&process_lock);
    mg_exit_library();
    pthread_mutex_unlock(&process_lock);
}
