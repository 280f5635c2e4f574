#include "devices/zeroconf/zeroconf.h"

#include <avahi-client/publish.h>
#include <avahi-common/alternative.h>
#include <avahi-common/domain.h>
#include <avahi-common/error.h>
#include <avahi-common/malloc.h>
#include <avahi-common/simple-watch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/address.h"
#include "base/clock.h"
#include "base/report.h"
#include "base/utf8.h"
#include "base/worker.h"

enum { MOST_OFFERS = 3, RETRY_MS = 2000, LONGEST_STOP_MS = 1000, MOST_RENAMES = 100 };

typedef struct {
    const char *type;
    const char *text; /* its one TXT entry, or NULL */
    AvahiProtocol protocol;
    uint16_t port;
} Offer;

struct Zeroconf {
    Offer offers[MOST_OFFERS];
    int offer_count;
    Worker worker;
    atomic_bool has_ended;

    /* The worker's. */
    AvahiSimplePoll *poll;
    AvahiClient *client;
    AvahiEntryGroup *group;
    AvahiEntryGroupState group_state;
    char name[AVAHI_LABEL_MAX];
    bool is_told;
    int last_error;
};

static void note_state(AvahiEntryGroup *group, AvahiEntryGroupState state, void *user)
{
    (void)group;
    ((Zeroconf *)user)->group_state = state;
}

static void withdraw(Zeroconf *zeroconf)
{
    if (zeroconf->group)
        avahi_entry_group_free(zeroconf->group);
    zeroconf->group = NULL;
    zeroconf->group_state = AVAHI_ENTRY_GROUP_UNCOMMITED;
    zeroconf->is_told = false;
}

static void take_next_name(Zeroconf *zeroconf)
{
    char *next = avahi_alternative_service_name(zeroconf->name);
    if (next)
        snprintf(zeroconf->name, sizeof zeroconf->name, "%s", next);
    avahi_free(next);
}

/* These return Avahi's error code, or AVAHI_OK. */

static int offer_all(Zeroconf *zeroconf)
{
    withdraw(zeroconf);
    zeroconf->group = avahi_entry_group_new(zeroconf->client, note_state, zeroconf);
    if (!zeroconf->group)
        return avahi_client_errno(zeroconf->client);
    for (const Offer *offer = zeroconf->offers; offer < zeroconf->offers + zeroconf->offer_count; offer++) {
        int error = avahi_entry_group_add_service(zeroconf->group, AVAHI_IF_UNSPEC, offer->protocol, 0,
                                                  zeroconf->name, offer->type, NULL, NULL, offer->port,
                                                  offer->text, NULL);
        if (error < 0)
            return error;
    }
    return avahi_entry_group_commit(zeroconf->group);
}

/* A name that is taken on this machine is refused at once; one that is taken on another, a little later. */
static int publish(Zeroconf *zeroconf)
{
    if (!*zeroconf->name) {
        const char *machine = avahi_client_get_host_name(zeroconf->client);
        if (!machine)
            return avahi_client_errno(zeroconf->client);
        snprintf(zeroconf->name, sizeof zeroconf->name, "Padloom on %s", machine);
        utf8_trim(zeroconf->name);
    }
    int error = offer_all(zeroconf);
    for (int renames = 0; error == AVAHI_ERR_COLLISION && renames < MOST_RENAMES; renames++) {
        take_next_name(zeroconf);
        error = offer_all(zeroconf);
    }
    return error;
}

static int follow_daemon(Zeroconf *zeroconf)
{
    AvahiClientState state = avahi_client_get_state(zeroconf->client);
    if (state == AVAHI_CLIENT_FAILURE)
        return AVAHI_ERR_DISCONNECTED;
    if (state != AVAHI_CLIENT_S_RUNNING) { /* It is away, or is settling the machine's own name. */
        withdraw(zeroconf);
        return AVAHI_OK;
    }
    if (zeroconf->group_state == AVAHI_ENTRY_GROUP_FAILURE)
        return AVAHI_ERR_FAILURE;
    if (zeroconf->group_state == AVAHI_ENTRY_GROUP_COLLISION) {
        take_next_name(zeroconf);
        withdraw(zeroconf);
    }
    if (zeroconf->group_state == AVAHI_ENTRY_GROUP_ESTABLISHED && !zeroconf->is_told) {
        report_notice(NULL, NULL, 0, "The network knows this as \"%s\".", zeroconf->name);
        zeroconf->is_told = true;
        zeroconf->last_error = AVAHI_OK;
    }
    return zeroconf->group ? AVAHI_OK : publish(zeroconf);
}

/* Lasts as long as one connection. A daemon that is missing or goes away is not worth a word. */
static void converse(Zeroconf *zeroconf)
{
    zeroconf->client =
        avahi_client_new(avahi_simple_poll_get(zeroconf->poll), AVAHI_CLIENT_NO_FAIL, NULL, NULL, NULL);
    if (!zeroconf->client)
        return;
    int error = AVAHI_OK;
    while (!worker_is_stopping(&zeroconf->worker) && (error = follow_daemon(zeroconf)) >= 0)
        if (avahi_simple_poll_iterate(zeroconf->poll, RETRY_MS) != 0)
            break;
    bool is_gone =
        error == AVAHI_ERR_DISCONNECTED || error == AVAHI_ERR_NO_DAEMON || error == AVAHI_ERR_DBUS_ERROR;
    if (error < 0 && !is_gone && error != zeroconf->last_error) {
        report_warning(NULL, "padloom", 0, "Avahi does not announce this to the network: %s",
                       avahi_strerror(error));
        zeroconf->last_error = error;
    }
    withdraw(zeroconf);
    avahi_client_free(zeroconf->client);
}

/* The event has done its work by ending the wait. */
static void ignore_event(AvahiWatch *watch, int fd, AvahiWatchEvent event, void *user)
{
    (void)watch, (void)fd, (void)event, (void)user;
}

static void keep_announcing(void *user)
{
    Zeroconf *zeroconf = user;
    while (!worker_is_stopping(&zeroconf->worker)) {
        zeroconf->poll = avahi_simple_poll_new();
        if (zeroconf->poll) {
            const AvahiPoll *api = avahi_simple_poll_get(zeroconf->poll);
            if (api->watch_new(api, zeroconf->worker.stop_bell.fd, AVAHI_WATCH_IN, ignore_event, NULL))
                converse(zeroconf);
            avahi_simple_poll_free(zeroconf->poll);
        }
        bell_wait(&zeroconf->worker.stop_bell, &(struct pollfd){0}, 1, RETRY_MS);
    }
    atomic_store(&zeroconf->has_ended, true);
}

static void add_offer(Zeroconf *zeroconf, const char *address, const char *type, const char *text)
{
    if (!address_is_on_network(address))
        return;
    AvahiProtocol protocol = *address != '['                   ? AVAHI_PROTO_INET
                             : strstr(address, "[::]") != NULL ? AVAHI_PROTO_UNSPEC
                                                               : AVAHI_PROTO_INET6;
    uint16_t port = (uint16_t)strtoul(strrchr(address, ':') + 1, NULL, 10);
    zeroconf->offers[zeroconf->offer_count++] = (Offer){type, text, protocol, port};
}

Zeroconf *zeroconf_start(PadloomService *service)
{
    Zeroconf *zeroconf = calloc(1, sizeof *zeroconf);
    if (!zeroconf)
        return NULL;
    char address[ADDRESS_BYTES];
    padloom_service_osc_address(service, address, sizeof address);
    add_offer(zeroconf, address, "_osc._udp", NULL);
    padloom_service_oscquery_address(service, address, sizeof address);
    add_offer(zeroconf, address, "_oscjson._tcp", NULL);
    padloom_service_panel_address(service, address, sizeof address);
    add_offer(zeroconf, address, "_http._tcp", "path=/");
    if (zeroconf->offer_count > 0 &&
        worker_start_sleeper(&zeroconf->worker, "padloom-avahi", PRIORITY_NORMAL, keep_announcing, zeroconf))
        return zeroconf;
    free(zeroconf);
    return NULL;
}

/* A call to a daemon that hangs takes 25 seconds to fail. The thread is then left to end with the program. */
void zeroconf_stop(Zeroconf *zeroconf)
{
    if (!zeroconf)
        return;
    worker_ask_to_stop(&zeroconf->worker);
    for (int waited_ms = 0; waited_ms < LONGEST_STOP_MS && !atomic_load(&zeroconf->has_ended); waited_ms++)
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    if (!atomic_load(&zeroconf->has_ended))
        return;
    worker_stop(&zeroconf->worker);
    free(zeroconf);
}
