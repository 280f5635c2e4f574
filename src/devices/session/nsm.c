#include "devices/session/nsm.h"

#include <errno.h>
#include <lo/lo.h>
#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/fault.h"
#include "base/report.h"

#define ANNOUNCE "/nsm/server/announce"
#define PATIENCE_S 3.0
enum { API_MAJOR = 1, API_MINOR = 1, WAIT_STEP_MS = 50, PACKET_BYTES = 3 * PATH_MAX, UNTOLD = -1 };

static const char *const addresses[] = {[NSM_OPEN] = "/nsm/client/open",
                                        [NSM_SAVE] = "/nsm/client/save",
                                        [NSM_SHOW] = "/nsm/client/show_optional_gui",
                                        [NSM_HIDE] = "/nsm/client/hide_optional_gui"};

struct NsmClient {
    int socket; /* connected, so that nobody but the manager can name a file to us */
    bool is_taken;
    Fault refusal;
    NsmRequest request;
    bool is_request_early; /* it overtook the answer to our announcement */
    int told_dirty, told_shown;
};

/* Takes the message. */
static void tell(const NsmClient *client, const char *address, lo_message message)
{
    size_t size = 0;
    void *bytes = message ? lo_message_serialise(message, address, NULL, &size) : NULL;
    if (bytes)
        send(client->socket, bytes, size, 0);
    free(bytes);
    if (message)
        lo_message_free(message);
}

static void take_open(NsmClient *client, const char *path, const char *id)
{
    NsmRequest *request = &client->request;
    request->verb = NSM_OPEN;
    snprintf(request->client_name, sizeof request->client_name, "%s", id);
    if (snprintf(request->path, sizeof request->path, "%s", path) < (int)sizeof request->path)
        return;
    nsm_answer(client, NSM_CANNOT_CREATE, strerror(ENAMETOOLONG));
    request->verb = NSM_NOTHING;
}

static void take_message(NsmClient *client, const char *address, lo_message message)
{
    const char *types = lo_message_get_types(message);
    const char *const *texts = (const char *const *)lo_message_get_argv(message);
    bool is_about_us = types[0] == 's' && strcmp(texts[0], ANNOUNCE) == 0;
    if (is_about_us && strcmp(address, "/reply") == 0)
        client->is_taken = true;
    else if (is_about_us && strcmp(address, "/error") == 0)
        refuse(&client->refusal, "refuses Padloom: %s",
               strcmp(types, "sis") == 0 ? texts[2] : "no reason given");
    else if (strcmp(address, addresses[NSM_OPEN]) == 0 && strncmp(types, "sss", 3) == 0)
        take_open(client, texts[0], texts[2]);
    for (NsmVerb verb = NSM_SAVE; verb <= NSM_HIDE; verb++)
        if (strcmp(address, addresses[verb]) == 0)
            client->request.verb = verb;
}

static void receive(NsmClient *client, int wait_ms)
{
    if (wait_ms > 0)
        poll(&(struct pollfd){.fd = client->socket, .events = POLLIN}, 1, wait_ms);
    char bytes[PACKET_BYTES];
    ssize_t size = recv(client->socket, bytes, sizeof bytes, 0);
    if (size < 0 && errno == ECONNREFUSED)
        refuse(&client->refusal, "is not running");
    lo_message message = size > 0 ? lo_message_deserialise(bytes, (size_t)size, NULL) : NULL;
    if (message) {
        take_message(client, bytes, message);
        lo_message_free(message);
    }
}

/* Managers give this machine's name. That often stands for 127.0.1.1, while their answers come from
 * 127.0.0.1. */
static int connect_to(const char *host, const char *port)
{
    char own_name[HOST_NAME_MAX + 1] = "";
    gethostname(own_name, sizeof own_name - 1);
    struct addrinfo hints = {.ai_family = strchr(host, ':') ? AF_INET6 : AF_INET, .ai_socktype = SOCK_DGRAM};
    struct addrinfo *found = NULL;
    if (getaddrinfo(strcmp(host, own_name) == 0 ? "127.0.0.1" : host, port, &hints, &found) != 0)
        return -1;
    struct in_addr *v4 =
        found->ai_family == AF_INET ? &((struct sockaddr_in *)found->ai_addr)->sin_addr : NULL;
    if (v4 && ntohl(v4->s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET)
        v4->s_addr = htonl(INADDR_LOOPBACK);
    int fd = socket(found->ai_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd >= 0 && connect(fd, found->ai_addr, found->ai_addrlen) != 0) {
        close(fd);
        fd = -1;
    }
    freeaddrinfo(found);
    return fd;
}

static int connect_to_url(const char *url)
{
    static const char scheme[] = "osc.udp://";
    if (strncmp(url, scheme, sizeof scheme - 1) != 0)
        return -1;
    char *host = lo_url_get_hostname(url), *port = lo_url_get_port(url);
    int fd = host && port ? connect_to(host, port) : -1;
    free(host);
    free(port);
    return fd;
}

static void announce(NsmClient *client)
{
    lo_message message = lo_message_new();
    if (message)
        lo_message_add(message, "sssiii", "Padloom", ":switch:dirty:optional-gui:", program_invocation_name,
                       API_MAJOR, API_MINOR, (int)getpid());
    tell(client, ANNOUNCE, message);
    double deadline_s = clock_now_s() + PATIENCE_S;
    while (!client->is_taken && !client->refusal.text[0]) {
        receive(client, WAIT_STEP_MS);
        if (clock_now_s() > deadline_s)
            refuse(&client->refusal, "does not answer");
    }
    client->is_request_early = client->request.verb != NSM_NOTHING;
}

NsmClient *nsm_join(void)
{
    const char *url = getenv("NSM_URL");
    NsmClient *client = url && *url ? malloc(sizeof *client) : NULL;
    if (!client)
        return NULL;
    *client = (NsmClient){.socket = connect_to_url(url), .told_dirty = UNTOLD, .told_shown = UNTOLD};
    if (client->socket < 0)
        refuse(&client->refusal, "cannot be reached; $NSM_URL must be osc.udp://HOST:PORT/");
    else
        announce(client);
    if (client->is_taken)
        return client;
    report_warning(NULL, url, 0, "the session manager %s. Playing without it.", client->refusal.text);
    nsm_leave(client);
    return NULL;
}

void nsm_leave(NsmClient *client)
{
    if (client && client->socket >= 0)
        close(client->socket);
    free(client);
}

const NsmRequest *nsm_next(NsmClient *client, int wait_ms)
{
    if (!client->is_request_early) {
        client->request.verb = NSM_NOTHING;
        receive(client, wait_ms);
    }
    client->is_request_early = false;
    return &client->request;
}

void nsm_answer(NsmClient *client, NsmResult result, const char *cause)
{
    const char *address = addresses[client->request.verb];
    lo_message message = lo_message_new();
    if (message && result == NSM_DONE)
        lo_message_add(message, "ss", address, "OK");
    else if (message)
        lo_message_add(message, "sis", address, (int)result, cause);
    tell(client, result == NSM_DONE ? "/reply" : "/error", message);
}

void nsm_tell_dirty(NsmClient *client, bool is_dirty)
{
    if (client->told_dirty != is_dirty)
        tell(client, is_dirty ? "/nsm/client/is_dirty" : "/nsm/client/is_clean", lo_message_new());
    client->told_dirty = is_dirty;
}

void nsm_tell_shown(NsmClient *client, bool is_shown)
{
    if (client->told_shown != is_shown)
        tell(client, is_shown ? "/nsm/client/gui_is_shown" : "/nsm/client/gui_is_hidden", lo_message_new());
    client->told_shown = is_shown;
}

int nsm_fd(const NsmClient *client)
{
    return client ? client->socket : -1;
}
