#include "devices/jack/wiring.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "devices/jack/graph.h"
#include "devices/jack/keyboards.h"
#include "devices/jack/server.h"

enum { STEREO = 2, MOST_WIRES = 256, NAME_BYTES = 400 };

/* A client that closes loses its connections just before its ports, and so does a server. Only a
 * connection that is missed for this long, while no port leaves, was cut by the user. */
enum { DOUBT_NS = 300 * NS_PER_MS };

typedef enum { WIRE_WANTED, WIRE_MADE, WIRE_MISSED, WIRE_CUT } WireState;

typedef struct {
    int port;
    char peer[NAME_BYTES];
    WireState state;
    bool is_automatic;
    bool is_offered;        /* During an update: the automatic rules still ask for it. */
    bool is_seen;           /* During an update: the server has it. */
    unsigned removed_ports; /* When it was last seen. */
    int64_t missed_ns;
} Wire;

struct JackWiring {
    bool is_automatic;
    bool has_bridge;
    const NameList *keyboards_off;
    NameList keyboards;
    char first_speakers[STEREO][NAME_BYTES]; /* Returned to whenever they exist. */
    int count;
    Wire wires[MOST_WIRES]; /* The oldest first. */
};

JackWiring *jack_wiring_new(bool is_automatic, const NameList *keyboards_off)
{
    JackWiring *wiring = calloc(1, sizeof *wiring);
    if (wiring) {
        wiring->is_automatic = is_automatic;
        wiring->keyboards_off = keyboards_off;
    }
    return wiring;
}

void jack_wiring_free(JackWiring *wiring)
{
    free(wiring);
}

void jack_wiring_restart(JackWiring *wiring)
{
    for (Wire *wire = wiring->wires; wire < wiring->wires + wiring->count; wire++)
        if (wire->state != WIRE_CUT)
            wire->state = WIRE_WANTED;
}

static void forget(JackWiring *wiring, int index)
{
    wiring->count--;
    memmove(&wiring->wires[index], &wiring->wires[index + 1], (size_t)(wiring->count - index) * sizeof(Wire));
}

/* When there are too many, the one that has waited longest for its peer goes. NULL if none is waiting. */
static Wire *find_or_add(JackWiring *wiring, int port, const char *peer)
{
    for (Wire *wire = wiring->wires; wire < wiring->wires + wiring->count; wire++)
        if (wire->port == port && strcmp(wire->peer, peer) == 0)
            return wire;
    for (int i = 0; wiring->count == MOST_WIRES && i < MOST_WIRES; i++)
        if (wiring->wires[i].state == WIRE_WANTED)
            forget(wiring, i);
    if (wiring->count == MOST_WIRES || strlen(peer) >= NAME_BYTES)
        return NULL;
    Wire *wire = &wiring->wires[wiring->count++];
    *wire = (Wire){.port = port};
    snprintf(wire->peer, sizeof wire->peer, "%s", peer);
    return wire;
}

static void observe(JackWiring *wiring, const JackGraph *graph, int port)
{
    const char **peers = jack_port_get_all_connections(graph->client, graph->ports[port]);
    if (!peers)
        return;
    for (const char **peer = peers; *peer; peer++) {
        Wire *wire = find_or_add(wiring, port, *peer);
        if (wire)
            wire->is_seen = true;
    }
    jack_free(peers);
}

static void judge(Wire *wire, const JackGraph *graph, int64_t now_ns)
{
    if (wire->is_seen) {
        wire->state = WIRE_MADE;
        wire->removed_ports = graph->removed_ports;
    } else if (wire->state == WIRE_MADE) {
        wire->state = WIRE_MISSED;
        wire->missed_ns = now_ns;
    } else if (wire->state == WIRE_MISSED && now_ns - wire->missed_ns > DOUBT_NS) {
        bool peer_stayed =
            wire->removed_ports == graph->removed_ports && jack_port_by_name(graph->client, wire->peer);
        wire->state = peer_stayed ? WIRE_CUT : WIRE_WANTED;
    }
}

static void offer(JackWiring *wiring, int port, const char *peer)
{
    Wire *wire = find_or_add(wiring, port, peer);
    if (wire)
        wire->is_automatic = wire->is_offered = true;
}

/* Once the user has cut a side's connection, that side is theirs. */
static const char *choose_speaker(JackWiring *wiring, const JackGraph *graph, int side, const char **ports)
{
    for (const Wire *wire = wiring->wires; wire < wiring->wires + wiring->count; wire++)
        if (wire->port == PORT_LEFT + side && wire->is_automatic && wire->state == WIRE_CUT)
            return wire->peer;
    char *first = wiring->first_speakers[side];
    if (first[0] && jack_port_by_name(graph->client, first))
        return first;
    if (!ports)
        return NULL;
    if (!first[0] && ports[side])
        snprintf(first, NAME_BYTES, "%s", ports[side]);
    return ports[side] ? ports[side] : ports[0];
}

static void offer_speakers(JackWiring *wiring, const JackGraph *graph)
{
    const char **ports = jack_server_playback_ports(graph->client);
    for (int side = 0; side < STEREO; side++) {
        const char *speaker = choose_speaker(wiring, graph, side, ports);
        if (speaker)
            offer(wiring, PORT_LEFT + side, speaker);
    }
    if (ports)
        jack_free(ports);
}

static void offer_keyboards(JackWiring *wiring, const JackGraph *graph)
{
    JackKeyboards keyboards = jack_keyboards_find(graph->client, graph->sequencer);
    wiring->has_bridge = keyboards.has_bridge;
    wiring->keyboards.lines[0] = '\0';
    if (!keyboards.ports)
        return;
    for (const char **port = keyboards.ports; *port; port++) {
        name_list_add(&wiring->keyboards, *port);
        if (!name_list_has(wiring->keyboards_off, *port))
            offer(wiring, PORT_MIDI_IN, *port);
    }
    jack_free(keyboards.ports);
}

/* A session manager may have got there first. */
static bool plug(const Wire *wire, const JackGraph *graph,
                 int (*action)(jack_client_t *client, const char *source, const char *destination))
{
    if (!graph->ports[wire->port] || !jack_port_by_name(graph->client, wire->peer))
        return false;
    const char *own = jack_port_name(graph->ports[wire->port]);
    int error = wire->port == PORT_MIDI_IN ? action(graph->client, wire->peer, own)
                                           : action(graph->client, own, wire->peer);
    return error == 0 || error == EEXIST;
}

/* Returns whether the wire is still worth remembering. */
static bool settle(Wire *wire, const JackGraph *graph, Text *keyboards)
{
    if (wire->is_automatic && !wire->is_offered) {
        if (wire->is_seen)
            plug(wire, graph, jack_disconnect);
        return false;
    }
    if (wire->state == WIRE_WANTED && plug(wire, graph, jack_connect)) {
        wire->state = WIRE_MADE;
        wire->removed_ports = graph->removed_ports;
        if (wire->port == PORT_MIDI_IN)
            text_append_item(keyboards, wire->peer);
    }
    return wire->is_automatic || wire->state != WIRE_CUT;
}

void jack_wiring_update(JackWiring *wiring, const JackGraph *graph, Text *keyboards)
{
    for (int i = 0; i < wiring->count; i++)
        wiring->wires[i].is_seen = wiring->wires[i].is_offered = false;
    for (int port = 0; port < PORT_COUNT; port++)
        if (graph->ports[port])
            observe(wiring, graph, port);
    int64_t now_ns = clock_now_ns();
    for (int i = 0; i < wiring->count; i++)
        judge(&wiring->wires[i], graph, now_ns);

    if (wiring->is_automatic && graph->ports[PORT_LEFT])
        offer_speakers(wiring, graph);
    if (wiring->is_automatic && graph->ports[PORT_MIDI_IN])
        offer_keyboards(wiring, graph);
    for (int i = 0; i < wiring->count;) {
        if (settle(&wiring->wires[i], graph, keyboards))
            i++;
        else
            forget(wiring, i);
    }
}

bool jack_wiring_has_bridge(const JackWiring *wiring)
{
    return wiring->has_bridge;
}

void jack_wiring_list_speakers(const JackWiring *wiring, Text *names)
{
    const char *previous = "";
    for (const Wire *wire = wiring->wires; wire < wiring->wires + wiring->count; wire++) {
        bool is_main = wire->port == PORT_LEFT || wire->port == PORT_RIGHT;
        if (is_main && wire->state == WIRE_MADE && strcmp(wire->peer, previous) != 0) {
            text_append_item(names, wire->peer);
            previous = wire->peer;
        }
    }
}

const NameList *jack_wiring_keyboards(const JackWiring *wiring)
{
    return &wiring->keyboards;
}
