#include "service/osc/server.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "control/synth.h"

enum { RECEIVE_BUFFER_BYTES = 4 << 20, CLOCK_TRIES = 4 };

/* A flood may hold up the control thread's other work for this long. */
static const double turn_s = 0.002;
static const double clock_tolerance_s = 4e-6;
static const uint64_t seconds_from_1900_to_1970 = 2208988800U;

struct OscServer {
    const Reporter *reporter;
    int fd;
    int open_errno; /* why an optional port could not be had */
    Endpoint endpoint;
    OscDispatcher *dispatcher;
    uint8_t packet[UINT16_MAX + 1];
};

/* Being pre-empted between the two clocks would shift a time tag, so such a reading is taken again. */
OscMoment osc_moment_now(void)
{
    struct timespec wall;
    double time_s = 0;
    int tries = 0;
    do {
        time_s = clock_now_s();
        clock_gettime(CLOCK_REALTIME, &wall);
    } while (clock_now_s() - time_s > clock_tolerance_s && ++tries < CLOCK_TRIES);
    OscTag fraction = ((uint64_t)wall.tv_nsec << 32) / 1000000000U;
    return (OscMoment){time_s, ((uint64_t)wall.tv_sec + seconds_from_1900_to_1970) << 32 | fraction};
}

static bool send_packet(void *user, OscClient client, const uint8_t *bytes, size_t size)
{
    const OscServer *server = user;
    Endpoint to = endpoint_of_client(client, server->endpoint.any.sa_family);
    return sendto(server->fd, bytes, size, 0, &to.any, endpoint_size(&to)) >= 0 ||
           (errno != EAGAIN && errno != ENOBUFS && errno != EINTR);
}

/* Returns the socket and fills in a port that was left to the system; or -1, with errno set. */
static int open_socket(Endpoint *endpoint)
{
    int fd = socket(endpoint->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    const int buffer_bytes = RECEIVE_BUFFER_BYTES, off = 0;
    setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &buffer_bytes, sizeof buffer_bytes);
    if (endpoint->any.sa_family == AF_INET6)
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    socklen_t size = endpoint_size(endpoint);
    if (bind(fd, &endpoint->any, size) == 0 && getsockname(fd, &endpoint->any, &size) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

static bool start(OscServer *server, const char *address, bool is_optional, Fault *fault)
{
    if (!endpoint_parse(address, &server->endpoint))
        return refuse(fault, "'%s' is not a valid address for OSC", address);
    server->fd = open_socket(&server->endpoint);
    if (server->fd < 0) {
        server->open_errno = errno;
        return is_optional || refuse(fault, "cannot listen for OSC on %s: %s",
                                     endpoint_text(&server->endpoint).text, strerror(server->open_errno));
    }
    return true;
}

OscServer *osc_server_open(PadloomSynth *synth, const char *address, bool is_optional)
{
    Fault fault = {"out of memory"};
    OscServer *server = calloc(1, sizeof *server);
    if (server) {
        server->fd = -1;
        server->reporter = &synth->reporter;
        server->dispatcher = osc_dispatcher_new(synth, (OscTransport){send_packet, server});
        if (server->dispatcher && (!address || start(server, address, is_optional, &fault)))
            return server;
    }
    report(&synth->reporter, "padloom", 0, "%s", fault.text);
    osc_server_close(server);
    return NULL;
}

void osc_server_close(OscServer *server)
{
    if (!server)
        return;
    if (server->dispatcher)
        osc_dispatcher_finish_saves(server->dispatcher, osc_moment_now());
    osc_dispatcher_free(server->dispatcher);
    if (server->fd >= 0)
        close(server->fd);
    free(server);
}

void osc_server_announce(const OscServer *server)
{
    if (server->fd >= 0)
        report_notice(server->reporter, NULL, 0, "OSC is on UDP %s.", endpoint_text(&server->endpoint).text);
    else if (server->open_errno)
        report_notice(server->reporter, NULL, 0, "OSC is off: cannot listen on %s: %s.",
                      endpoint_text(&server->endpoint).text, strerror(server->open_errno));
}

EndpointText osc_server_address(const OscServer *server)
{
    return server->fd >= 0 ? endpoint_text(&server->endpoint) : (EndpointText){""};
}

OscDispatcher *osc_server_dispatcher(const OscServer *server)
{
    return server->dispatcher;
}

int osc_server_fd(const OscServer *server)
{
    return server->fd;
}

/* Feedback that a client aimed at our own port would come back as sets, and undo newer ones. A packet from
 * our port is ours if its address is this machine's, which is to say that it can be bound. */
static bool is_from_ourselves(const OscServer *server, OscClient client)
{
    OscClient own = endpoint_to_client(&server->endpoint), anywhere = {.port = own.port};
    if (client.port != own.port || !osc_client_is(own, anywhere))
        return osc_client_is(client, own);
    client.port = 0;
    Endpoint probe = endpoint_of_client(client, server->endpoint.any.sa_family);
    int fd = open_socket(&probe);
    if (fd >= 0)
        close(fd);
    return fd >= 0;
}

void osc_server_poll(OscServer *server)
{
    for (double end_s = clock_now_s() + turn_s; server->fd >= 0;) {
        Endpoint from = {0};
        socklen_t from_size = sizeof from;
        ssize_t size = recvfrom(server->fd, server->packet, sizeof server->packet, 0, &from.any, &from_size);
        if (size < 0)
            break;
        OscClient client = endpoint_to_client(&from);
        if (!is_from_ourselves(server, client))
            osc_dispatcher_receive(server->dispatcher, client, server->packet, size, osc_moment_now());
        if (clock_now_s() > end_s)
            break;
    }
    osc_dispatcher_poll(server->dispatcher, osc_moment_now());
}
