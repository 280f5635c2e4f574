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
    return site_answer(listener->site, connection);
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

/* With no document root, civetweb serves no file, folder or script by itself. A socket that is silent is
 * pinged each second, and closed after several pings that go unanswered. */
bool listener_start(Listener *listener, Fault *fault)
{
    EndpointText where = endpoint_text(&listener->endpoint);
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
        return refuse(fault, "cannot serve the panel: civetweb was built without WebSockets");
    pthread_mutex_lock(&process_lock);
    mg_init_library(MG_FEATURES_WEBSOCKET);
    start_threads(listener, *options);
    if (!listener->context)
        mg_exit_library();
    pthread_mutex_unlock(&process_lock);
    struct mg_server_port port;
    if (!listener->context || mg_get_server_ports(listener->context, 1, &port) != 1)
        return refuse(fault,
                      "cannot serve the panel on %s: the port is taken or not allowed, or the address "
                      "is not this machine's",
                      where.text);
    listener->endpoint.v4.sin_port = htons((uint16_t)port.port);
    return true;
}

/* civetweb's listener looks at its stop flag every two seconds, or when somebody calls. It never closes a
 * call that it has let in just before it stops, so these come from an address that it turns away. */
static void knock(void *user)
{
    Listener *listener = user;
    Endpoint door = listener->endpoint;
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
    worker_start(&listener->knocker, "padloom-knock", PRIORITY_NORMAL, knock, listener);
    mg_stop(listener->context);
    worker_stop(&listener->knocker);
    pthread_mutex_lock(&process_lock);
    mg_exit_library();
    pthread_mutex_unlock(&process_lock);
}
