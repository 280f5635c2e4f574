#include "devices/jack/keyboards.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_COUNT = 3 };

typedef struct {
    const char *name;
    Text names[NAME_COUNT]; /* The same, then its aliases. */
} Port;

static const char *const a2jmidid[] = {"a2j:*", NULL};

/* A FireWire, network or Bluetooth port is physical too, but repeats nothing of ALSA's. */
static const char *const server_bridges[] = {"Midi-Bridge:*",          /* PipeWire */
                                             "alsa:seq:*",             /* PipeWire's alias */
                                             "alsa_midi:*",            /* jackd -X alsa_midi */
                                             "alsa_pcm:*/midi_*",      /* -X seq */
                                             "*in-hw-[0-9]*",          /* -X raw */
                                             "system:[0-9]*-[0-9]* *", /* -X alsarawmidi */
                                             NULL};

/* Bridges pass ALSA's loopback port off as hardware. A keyboard routed into it would arrive twice. */
static const char *const loopbacks[] = {"*Midi?Through*", NULL};

/* Bridges put signs of their own for the dot. */
static const char *const endpoint_names[] = {"MIDI?2?0", "MIDI?2?0 (capture)", "MIDI?2?0 (out)", NULL};

static bool matches(const char *name, const char *const *patterns)
{
    for (; *patterns; patterns++)
        if (fnmatch(*patterns, name, 0) == 0)
            return true;
    return false;
}

static bool is_named(const Port *port, const char *const *patterns)
{
    for (int i = 0; i < NAME_COUNT; i++)
        if (matches(port->names[i].chars, patterns))
            return true;
    return false;
}

static bool is_bridged(const Port *port)
{
    return is_named(port, server_bridges) || is_named(port, a2jmidid);
}

static void read_names(jack_client_t *client, const char *name, Port *port)
{
    port->name = name;
    text_append(&port->names[0], "%s", name);
    const jack_port_t *handle = jack_port_by_name(client, name);
    size_t name_bytes = (size_t)jack_port_name_size();
    char *storage = calloc(2, name_bytes);
    if (storage && handle) {
        char *const aliases[] = {storage, storage + name_bytes};
        jack_port_get_aliases(handle, aliases);
        text_append(&port->names[1], "%s", aliases[0]);
        text_append(&port->names[2], "%s", aliases[1]);
    }
    free(storage);
}

/* What is left of a name without its port numbers and punctuation. */
static Text letters_of(const char *name, size_t length)
{
    Text letters = {0};
    for (size_t i = 0, count = 0; i < length && name[i]; i++)
        if (isalpha((unsigned char)name[i]))
            letters.chars[count++] = name[i];
    return letters;
}

/* The kernel calls a MIDI 2.0 device's endpoint port "MIDI 2.0", and the others "Group 1" and so on. */
static bool is_endpoint_of(const char *name, const char *other)
{
    const char *last_words = name;
    while (*last_words && !matches(last_words, endpoint_names))
        last_words++;
    if (!*last_words)
        return false;
    Text group = letters_of(name, (size_t)(last_words - name));
    text_append(&group, "Group");
    return strncmp(letters_of(other, TEXT_BYTES).chars, group.chars, strlen(group.chars)) == 0;
}

typedef struct {
    const Port *port;
    bool is_duplicate;
} Lookup;

/* jackd -X seq gives only the client's name, with dashes for its signs, and the port's number from 1. */
static void compare_source(void *user, const AlsaMidiSource *source)
{
    Lookup *lookup = user;
    if (!source->is_duplicate)
        return;
    Text pattern = {"alsa_*:"};
    for (const char *letter = source->client_name; *letter; letter++)
        text_append(&pattern, "%c", isalnum((unsigned char)*letter) ? *letter : '?');
    text_append(&pattern, "/midi_*_%d", source->port + 1);
    lookup->is_duplicate |= is_named(lookup->port, (const char *const[]){pattern.chars, NULL});
}

/* A MIDI 2.0 device's endpoint port repeats all that its group ports send. */
static bool repeats_groups(const Port *port, const Port *ports, size_t count, AlsaMidi *sequencer)
{
    for (const Port *other = ports; other < ports + count; other++)
        for (int i = 0; i < NAME_COUNT; i++)
            if (is_endpoint_of(port->names[i].chars, other->names[i].chars))
                return true;
    Lookup lookup = {port, false};
    if (sequencer && is_named(port, (const char *const[]){"alsa_*:*/midi_*", NULL}))
        alsa_midi_visit_sources(sequencer, compare_source, &lookup);
    return lookup.is_duplicate;
}

JackKeyboards jack_keyboards_find(jack_client_t *client, AlsaMidi *sequencer)
{
    const char **names =
        jack_get_ports(client, NULL, JACK_DEFAULT_MIDI_TYPE, JackPortIsPhysical | JackPortIsOutput);
    size_t count = 0, kept = 0;
    while (names && names[count])
        count++;
    Port *ports = count > 0 ? calloc(count, sizeof *ports) : NULL;
    if (!ports)
        count = 0;

    /* Beside the server's own bridge, a2jmidid only repeats the same keyboards. */
    bool server_has_bridge = false, has_bridge = false;
    for (size_t i = 0; i < count; i++) {
        read_names(client, names[i], &ports[i]);
        server_has_bridge |= is_named(&ports[i], server_bridges) && !is_named(&ports[i], loopbacks);
    }
    for (size_t i = 0; i < count; i++) {
        const Port *port = &ports[i];
        if (is_named(port, loopbacks) || (server_has_bridge && is_named(port, a2jmidid)) ||
            (is_bridged(port) && repeats_groups(port, ports, count, sequencer)))
            continue;
        has_bridge |= is_bridged(port);
        names[kept++] = port->name;
    }
    free(ports);
    if (kept > 0) {
        names[kept] = NULL;
        return (JackKeyboards){names, has_bridge};
    }
    if (names)
        jack_free(names);
    return (JackKeyboards){0};
}
