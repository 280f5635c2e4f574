#include "devices/alsa/midi.h"

#include <poll.h>

#include "base/clock.h"
#include "base/worker.h"
#include "devices/alsa/library.h"
#include "devices/alsa/midi_decoder.h"

enum {
    RETRY_WAIT_MS = 100,
    CATCH_UP_WAIT_MS = 1,
    KERNEL_POOL_EVENTS = 2000, /* The most that the kernel allows. */
    INPUT_BUFFER_BYTES = 65536,
    ADDRESS_VALUES = 256,
    CAP_UMP_ENDPOINT = 1 << 9 /* alsa-lib names it only from 1.2.10. */
};

struct AlsaMidi {
    snd_seq_t *handle;
    int port;
    MidiQueue *queue;
    AlsaMidiDecoder *decoder;
    Worker worker;

    /* By client and port. Control sets it on connecting; the thread clears it for a port that is new. */
    atomic_bool is_known[ADDRESS_VALUES][ADDRESS_VALUES];
};

AlsaMidi *alsa_midi_open(const char *name, Text *why)
{
    alsa_silence_library();
    AlsaMidi *sequencer = calloc(1, sizeof *sequencer);
    int error = -ENOMEM;
    if (sequencer)
        error = snd_seq_open(&sequencer->handle, "default", SND_SEQ_OPEN_INPUT, SND_SEQ_NONBLOCK);
    if (error < 0) {
        text_append(why, "cannot open the ALSA sequencer: %s", snd_strerror(error));
        free(sequencer);
        return NULL;
    }
    snd_seq_set_client_name(sequencer->handle, name);
    return sequencer;
}

void alsa_midi_close(AlsaMidi *sequencer)
{
    if (!sequencer)
        return;
    worker_stop(&sequencer->worker);
    alsa_midi_decoder_free(sequencer->decoder);
    snd_seq_close(sequencer->handle);
    free(sequencer);
}

static bool is_own_port(const AlsaMidi *sequencer, snd_seq_addr_t address)
{
    return address.client == snd_seq_client_id(sequencer->handle) && address.port == sequencer->port;
}

/* The sequencer's thread. */
static void take_event(AlsaMidi *sequencer, const snd_seq_event_t *event, int64_t now_ns)
{
    if (event->type == SND_SEQ_EVENT_PORT_START)
        atomic_store(&sequencer->is_known[event->data.addr.client][event->data.addr.port], false);
    else if (event->type == SND_SEQ_EVENT_PORT_EXIT)
        alsa_midi_decoder_release(sequencer->decoder, event->data.addr, now_ns);
    else if (event->type == SND_SEQ_EVENT_PORT_UNSUBSCRIBED &&
             is_own_port(sequencer, event->data.connect.dest))
        alsa_midi_decoder_release(sequencer->decoder, event->data.connect.sender, now_ns);
    else
        alsa_midi_decoder_take(sequencer->decoder, event, now_ns);
}

/* The sequencer's thread. Note-offs, and news of ports, may have been lost. */
static void survive_overflow(AlsaMidi *sequencer, int64_t now_ns)
{
    alsa_midi_decoder_release_all(sequencer->decoder, now_ns);
    for (int client = 0; client < ADDRESS_VALUES; client++)
        for (int port = 0; port < ADDRESS_VALUES; port++)
            atomic_store_explicit(&sequencer->is_known[client][port], false, memory_order_relaxed);
}

/* The sequencer's thread. */
static void run(void *user)
{
    AlsaMidi *sequencer = user;
    struct pollfd waits[2];
    snd_seq_poll_descriptors(sequencer->handle, &waits[1], 1, POLLIN);
    while (!worker_is_stopping(&sequencer->worker)) {
        snd_seq_event_t *event = NULL;
        int result = snd_seq_event_input(sequencer->handle, &event);
        int64_t now_ns = clock_now_ns();
        if (result >= 0) {
            take_event(sequencer, event, now_ns);
        } else if (result == -ENOSPC) {
            survive_overflow(sequencer, now_ns);
        } else {
            bool caught_up = midi_queue_catch_up(sequencer->queue, now_ns);
            /* After an error the descriptor may stay ready, so only the timeout is waited for. */
            bool is_empty = result == -EAGAIN;
            bell_wait(&sequencer->worker.stop_bell, waits, is_empty ? 2 : 1,
                      !caught_up ? CATCH_UP_WAIT_MS
                      : is_empty ? -1
                                 : RETRY_WAIT_MS);
        }
    }
}

/* On a port of their own, which patch bays neither show nor disconnect. */
static int hear_announcements(AlsaMidi *sequencer)
{
    int port = snd_seq_create_simple_port(sequencer->handle, "announcements",
                                          SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_NO_EXPORT,
                                          SND_SEQ_PORT_TYPE_APPLICATION);
    return port < 0 ? port
                    : snd_seq_connect_from(sequencer->handle, port, SND_SEQ_CLIENT_SYSTEM,
                                           SND_SEQ_PORT_SYSTEM_ANNOUNCE);
}

bool alsa_midi_start(AlsaMidi *sequencer, MidiQueue *queue, Text *why)
{
    snd_seq_set_client_pool_input(sequencer->handle, KERNEL_POOL_EVENTS);
    snd_seq_set_input_buffer_size(sequencer->handle, INPUT_BUFFER_BYTES);
    sequencer->port = snd_seq_create_simple_port(
        sequencer->handle, "midi_in", SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE,
        SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_SYNTHESIZER | SND_SEQ_PORT_TYPE_APPLICATION);
    int error = sequencer->port < 0 ? sequencer->port : hear_announcements(sequencer);
    if (error < 0) {
        text_append(why, "cannot make an ALSA sequencer port: %s", snd_strerror(error));
        return false;
    }
    sequencer->queue = queue;
    sequencer->decoder = alsa_midi_decoder_new(queue);
    if (sequencer->decoder &&
        worker_start_sleeper(&sequencer->worker, "padloom-midi", PRIORITY_MIDI, run, sequencer))
        return true;
    text_append(why, "cannot start the MIDI thread");
    return false;
}

int alsa_midi_client_number(AlsaMidi *sequencer)
{
    return snd_seq_client_id(sequencer->handle);
}

static bool is_source(const snd_seq_port_info_t *port)
{
    const unsigned needed = SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ;
    return (snd_seq_port_info_get_capability(port) & (needed | SND_SEQ_PORT_CAP_NO_EXPORT)) == needed &&
           snd_seq_port_info_get_client(port) != SND_SEQ_CLIENT_SYSTEM;
}

static bool is_endpoint(const snd_seq_port_info_t *port)
{
    return (snd_seq_port_info_get_capability(port) & CAP_UMP_ENDPOINT) != 0;
}

static bool has_group_source(AlsaMidi *sequencer, int client)
{
    snd_seq_port_info_t *port = NULL;
    snd_seq_port_info_alloca(&port);
    snd_seq_port_info_set_client(port, client);
    snd_seq_port_info_set_port(port, -1);
    while (snd_seq_query_next_port(sequencer->handle, port) >= 0)
        if (is_source(port) && !is_endpoint(port))
            return true;
    return false;
}

void alsa_midi_visit_sources(AlsaMidi *sequencer, void (*visit)(void *user, const AlsaMidiSource *source),
                             void *user)
{
    snd_seq_client_info_t *client = NULL;
    snd_seq_port_info_t *port = NULL;
    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    snd_seq_client_info_set_client(client, -1);
    while (snd_seq_query_next_client(sequencer->handle, client) >= 0) {
        snd_seq_port_info_set_client(port, snd_seq_client_info_get_client(client));
        snd_seq_port_info_set_port(port, -1);
        while (snd_seq_query_next_port(sequencer->handle, port) >= 0) {
            AlsaMidiSource source = {
                .client = snd_seq_port_info_get_client(port),
                .port = snd_seq_port_info_get_port(port),
                .client_name = snd_seq_client_info_get_name(client),
                .name = snd_seq_port_info_get_name(port),
                .is_hardware = (snd_seq_port_info_get_type(port) & SND_SEQ_PORT_TYPE_HARDWARE) != 0,
            };
            source.is_duplicate = is_endpoint(port) && has_group_source(sequencer, source.client);
            if (is_source(port))
                visit(user, &source);
        }
    }
}

typedef struct {
    AlsaMidi *sequencer;
    const NameList *off;
    Text *names;
} Connector;

static bool is_connected(AlsaMidi *sequencer, const AlsaMidiSource *source)
{
    const snd_seq_addr_t sender = {(unsigned char)source->client, (unsigned char)source->port};
    const snd_seq_addr_t own = {(unsigned char)alsa_midi_client_number(sequencer),
                                (unsigned char)sequencer->port};
    snd_seq_port_subscribe_t *connection = NULL;
    snd_seq_port_subscribe_alloca(&connection);
    snd_seq_port_subscribe_set_sender(connection, &sender);
    snd_seq_port_subscribe_set_dest(connection, &own);
    return snd_seq_get_port_subscription(sequencer->handle, connection) == 0;
}

static void disconnect_if_known(void *user, const AlsaMidiSource *source)
{
    AlsaMidi *sequencer = user;
    if (atomic_exchange(&sequencer->is_known[source->client][source->port], false))
        snd_seq_disconnect_from(sequencer->handle, sequencer->port, source->client, source->port);
}

/* A port that another program has to itself is tried again the next time. */
static void connect_if_new(void *user, const AlsaMidiSource *source)
{
    const Connector *connector = user;
    AlsaMidi *sequencer = connector->sequencer;
    /* A duplicate's groups may have appeared after it. */
    if (source->is_duplicate || name_list_has(connector->off, source->name)) {
        disconnect_if_known(sequencer, source);
        return;
    }
    atomic_bool *is_known = &sequencer->is_known[source->client][source->port];
    if (!source->is_hardware || atomic_exchange(is_known, true))
        return;
    if (snd_seq_connect_from(sequencer->handle, sequencer->port, source->client, source->port) >= 0)
        text_append_item(connector->names, source->name);
    else if (!is_connected(sequencer, source))
        atomic_store(is_known, false);
}

void alsa_midi_connect_keyboards(AlsaMidi *sequencer, const NameList *off, Text *names)
{
    alsa_midi_visit_sources(sequencer, connect_if_new, &(Connector){sequencer, off, names});
}

void alsa_midi_disconnect_keyboards(AlsaMidi *sequencer)
{
    alsa_midi_visit_sources(sequencer, disconnect_if_known, sequencer);
}
