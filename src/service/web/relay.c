#include "service/web/relay.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/worker.h"

enum { MOST_CALLS = 32, FLOW_BYTES = 32 << 10, RETRY_MS = 100, STALL_CHECK_MS = 1000 };
enum { CALLER, SERVER, END_COUNT };

/* The server drops a caller that is silent. This is for one that stops reading, or stays when it is done. */
static const double longest_stall_s = 10;

/* One socket, and what it has said that the other has yet to take. */
typedef struct {
    int fd;
    bool has_ended;
    size_t at, size;
    char bytes[FLOW_BYTES];
} End;

typedef struct {
    End ends[END_COUNT];
    double moved_s; /* when the caller last took something, or was owed nothing */
} Call;

struct Relay {
    int fd;
    Endpoint inner;
    Worker worker;
    Call *calls[MOST_CALLS];
    size_t count;
};

static void set_option(int fd, int level, int option, int state)
{
    setsockopt(fd, level, option, &state, sizeof state);
}

static bool must_retry(void)
{
    return errno == EAGAIN || errno == EINTR;
}

/* What cannot be delivered is dropped, and the other direction goes on: a server may refuse an upload
 * without reading it. Returns whether anything was delivered. */
static bool move_bytes(End *from, const End *to)
{
    if (!from->has_ended && from->at == from->size) {
        ssize_t size = recv(from->fd, from->bytes, sizeof from->bytes, 0);
        from->at = 0;
        from->size = size > 0 ? (size_t)size : 0;
        from->has_ended = size == 0 || (size < 0 && !must_retry());
        if (from->has_ended)
            shutdown(to->fd, SHUT_WR);
    }
    if (from->at == from->size)
        return false;
    ssize_t sent = send(to->fd, from->bytes + from->at, from->size - from->at, MSG_NOSIGNAL);
    if (sent > 0)
        from->at += (size_t)sent;
    else if (!must_retry())
        from->at = from->size;
    return sent > 0;
}

/* Returns whether the call goes on. One whose caller has gone ends here, so that a download does too. */
static bool serve(Call *call, double now_s)
{
    End *caller = &call->ends[CALLER], *server = &call->ends[SERVER];
    move_bytes(caller, server);
    if (move_bytes(server, caller) || (!server->has_ended && server->size == 0))
        call->moved_s = now_s;
    else if (server->size > 0 && server->at == server->size && !server->has_ended)
        return false;
    return !(caller->has_ended && server->has_ended) && now_s < call->moved_s + longest_stall_s;
}

static void hang_up(Relay *relay, size_t index)
{
    Call *call = relay->calls[index];
    for (int end = 0; end < END_COUNT; end++)
        close(call->ends[end].fd);
    free(call);
    relay->calls[index] = relay->calls[--relay->count];
}

static void pick_up(Relay *relay)
{
    int fd = accept4(relay->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0) {
        if (!must_retry()) /* There may be no descriptor to spare. */
            clock_sleep_until(clock_now_ns() + RETRY_MS * NS_PER_MS);
        return;
    }
    Call *call = calloc(1, sizeof *call);
    int inner = call ? socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0) : -1;
    if (inner < 0) {
        free(call);
        close(fd);
        return;
    }
    call->ends[CALLER].fd = fd;
    call->ends[SERVER].fd = inner;
    call->moved_s = clock_now_s();
    relay->calls[relay->count++] = call;
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, true);
    set_option(inner, IPPROTO_TCP, TCP_NODELAY, true);
    if (connect(inner, &relay->inner.any, endpoint_size(&relay->inner)) != 0 && errno != EINPROGRESS)
        hang_up(relay, relay->count - 1);
}

/* A socket of which nothing is wanted is left out, as its hang-up would wake the thread without end. */
static struct pollfd interest_in(const End *end, const End *other)
{
    int events =
        (!end->has_ended && end->at == end->size ? POLLIN : 0) | (other->at < other->size ? POLLOUT : 0);
    return (struct pollfd){.fd = events ? end->fd : -1, .events = (short)events};
}

static void run(void *user)
{
    Relay *relay = user;
    while (!worker_is_stopping(&relay->worker)) {
        struct pollfd waits[2 + MOST_CALLS * END_COUNT] = {
            {0}, {relay->count < MOST_CALLS ? relay->fd : -1, POLLIN, 0}};
        nfds_t count = 2;
        for (size_t i = 0; i < relay->count; i++) {
            const End *ends = relay->calls[i]->ends;
            waits[count++] = interest_in(&ends[CALLER], &ends[SERVER]);
            waits[count++] = interest_in(&ends[SERVER], &ends[CALLER]);
        }
        bell_wait(&relay->worker.stop_bell, waits, count, relay->count > 0 ? STALL_CHECK_MS : -1);
        for (size_t i = relay->count; i-- > 0;)
            if (!serve(relay->calls[i], clock_now_s()))
                hang_up(relay, i);
        if (waits[1].revents)
            pick_up(relay);
    }
}

Relay *relay_open(Endpoint *outer, const Endpoint *inner)
{
    Relay *relay = calloc(1, sizeof *relay);
    if (!relay)
        return NULL;
    relay->inner = *inner;
    relay->fd = socket(AF_INET6, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (relay->fd >= 0) {
        set_option(relay->fd, SOL_SOCKET, SO_REUSEADDR, true);
        set_option(relay->fd, IPPROTO_IPV6, IPV6_V6ONLY, false);
        socklen_t size = endpoint_size(outer);
        if (bind(relay->fd, &outer->any, size) == 0 && getsockname(relay->fd, &outer->any, &size) == 0 &&
            listen(relay->fd, SOMAXCONN) == 0 &&
            worker_start_sleeper(&relay->worker, "padloom-relay", PRIORITY_NORMAL, run, relay))
            return relay;
    }
    relay_close(relay);
    return NULL;
}

void relay_close(Relay *relay)
{
    if (!relay)
        return;
    worker_stop(&relay->worker);
    while (relay->count > 0)
        hang_up(relay, 0);
    if (relay->fd >= 0)
        close(relay->fd);
    free(relay);
}
