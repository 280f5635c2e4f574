/* Whether the ports for OSC, OSCQuery and the panel can be had, and who has them if not. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/address.h"
#include "devices/doctor/checkup.h"

static const char topic[] = "Network";

enum { TCP_STATE_LISTENING = 0x0A, SPARE_PORT = 7780 };

static const struct {
    const char *name, *flag, *protocol;
    int type;
} kinds[PORT_COUNT] = {
    [PORT_OSC] = {"OSC", "--osc", "udp", SOCK_DGRAM},
    [PORT_OSCQUERY] = {"OSCQuery", "--oscquery", "tcp", SOCK_STREAM},
    [PORT_PANEL] = {"The panel", "--web", "tcp", SOCK_STREAM},
};

typedef struct {
    unsigned long number;
    int type;
    Process holder;
} Search;

static unsigned number_of(const Endpoint *endpoint)
{
    return ntohs(endpoint->any.sa_family == AF_INET6 ? endpoint->v6.sin6_port : endpoint->v4.sin_port);
}

/* Returns 0 or an errno. The socket never listens, so nothing can connect to it. */
static int try_binding(const Endpoint *endpoint, int type)
{
    int file = socket(endpoint->any.sa_family, type | SOCK_CLOEXEC, 0);
    if (file < 0)
        return errno;
    int is_reused =
        type == SOCK_STREAM; /* as by the server: a connection that has just closed is no obstacle */
    setsockopt(file, SOL_SOCKET, SO_REUSEADDR, &is_reused, sizeof is_reused);
    int error = bind(file, &endpoint->any, endpoint_size(endpoint)) == 0 ? 0 : errno;
    close(file);
    return error;
}

/* A row is `N: ADDRESS:PORT PEER STATE` in hexadecimal, five more fields, and the socket's inode. */
static bool search_table(void *user, const char *path)
{
    Search *search = user;
    FILE *table = fopen(path, "re");
    for (char row[TEXT_BYTES]; table && !search->holder.id && fgets(row, sizeof row, table);) {
        char port[8], state[4], inode[24];
        if (sscanf(row, "%*s %*[^:]:%7s %*s %3s %*s %*s %*s %*s %*s %23s", port, state, inode) != 3 ||
            strtoul(port, NULL, 16) != search->number ||
            (search->type == SOCK_STREAM && strtoul(state, NULL, 16) != TCP_STATE_LISTENING))
            continue;
        Text link = {0};
        text_append(&link, "socket:\\[%s\\]", inode);
        search->holder = process_holding(link.chars);
    }
    if (table)
        fclose(table);
    return !search->holder.id;
}

static Process find_holder(PortKind kind, unsigned number)
{
    Search search = {.number = number, .type = kinds[kind].type};
    system_visit(system_path("/proc/net/%s*", kinds[kind].protocol).chars, search_table, &search);
    return search.holder;
}

/* The flag for the same address, and the first spare port that is free. */
static Text flag_for_spare_port(PortKind kind, const char *address)
{
    enum { TRIES = 32 };
    const char *colon = strrchr(address, ':');
    Text spare = {0}, flag = {0};
    Endpoint endpoint;
    for (int i = 0; i < TRIES; i++) {
        spare = (Text){0};
        text_append(&spare, "%.*s%d", colon ? (int)(colon + 1 - address) : 0, address,
                    SPARE_PORT + (int)kind + i * PORT_COUNT);
        if (!endpoint_parse(spare.chars, &endpoint) || try_binding(&endpoint, kinds[kind].type) != EADDRINUSE)
            break;
    }
    text_append(&flag, "%s %s", kinds[kind].flag, shell_word(spare.chars).chars);
    return flag;
}

static bool shares_port_with_oscquery(const Checkup *checkup, const Endpoint *panel)
{
    Endpoint query;
    return number_of(panel) != 0 && endpoint_parse(checkup->ports[PORT_OSCQUERY].address.chars, &query) &&
           number_of(&query) == number_of(panel) &&
           (memcmp(&query, panel, endpoint_size(panel)) == 0 || endpoint_is_everywhere(&query) ||
            endpoint_is_everywhere(panel));
}

static void explain_refusal(Checkup *checkup, PortKind kind, const Endpoint *endpoint, int error,
                            Process holder)
{
    const Port *port = &checkup->ports[kind];
    Finding *finding = findings_add(&checkup->findings, port->is_optional ? PADLOOM_WARNING : PADLOOM_ERROR,
                                    topic, "%s cannot use %s: ", kinds[kind].name, port->address.chars);
    bool is_foreign = error == EADDRNOTAVAIL || error == EAFNOSUPPORT;
    if (error == EADDRINUSE)
        text_append(&finding->text, "the port is taken by %s.", process_describe(holder).chars);
    else if (is_foreign)
        text_append(&finding->text, "that is not an address of this computer.");
    else
        text_append(&finding->text, "%s.",
                    error == EACCES ? "only root may use a port below 1024" : strerror(error));
    text_append(&finding->text,
                port->is_optional ? " Padloom plays without it." : " Padloom will not start.");
    if (is_foreign)
        finding_remedy(finding, "Use the address that stands for every network that this computer is on:",
                       "%s 0.0.0.0:%u", kinds[kind].flag, number_of(endpoint));
    else
        finding_remedy(finding,
                       error == EADDRINUSE ? "Close that program, or use another port:" : "Use another port:",
                       "%s", flag_for_spare_port(kind, port->address.chars).chars);
}

static void check_port(Checkup *checkup, PortKind kind)
{
    const Port *port = &checkup->ports[kind];
    Endpoint endpoint;
    if (!endpoint_parse(port->address.chars, &endpoint))
        return;
    if (kind == PORT_PANEL && shares_port_with_oscquery(checkup, &endpoint)) {
        finding_remedy(findings_add(&checkup->findings, PADLOOM_ERROR, topic,
                                    "The panel and OSCQuery have the same port, so Padloom will not start."),
                       "Use another port:", "%s", flag_for_spare_port(kind, port->address.chars).chars);
        return;
    }
    int error = port->is_open ? 0 : try_binding(&endpoint, kinds[kind].type);
    Process holder = error == EADDRINUSE ? find_holder(kind, number_of(&endpoint)) : (Process){0};
    if (error && !(holder.id && holder.id == checkup->instrument.id))
        explain_refusal(checkup, kind, &endpoint, error, holder);
    else if (checkup->is_live && !port->is_open)
        finding_remedy(findings_add(&checkup->findings, PADLOOM_WARNING, topic,
                                    "%s is off, as its port was taken when Padloom started.",
                                    kinds[kind].name),
                       "The port is free now, so start Padloom again.", NULL);
    else
        findings_add(&checkup->findings, PADLOOM_NOTICE, topic, "%s is at %s, for %s.", kinds[kind].name,
                     port->address.chars,
                     endpoint_is_loopback(&endpoint) ? "this computer only" : "the network");
}

void check_ports(Checkup *checkup)
{
    for (PortKind kind = 0; kind < PORT_COUNT; kind++)
        check_port(checkup, kind);
}
