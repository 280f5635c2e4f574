#include "io/sequencer.h"

#include <poll.h>

#include "base/clock.h"
#include "io/alsa_setup.h"
#include "io/sequencer_decoder.h"
#include "io/worker.h"

enum {
    IDLE_WAIT_MS = 100,
    CATCH_UP_WAIT_MS = 1,
    KERNEL_POOL_EVENTS = 2000, /* The most that the kernel allows. */
    INPUT_BUFFER_BYTES = 65536
};

struct Sequencer {
    snd_seq_t *handle;
    int port;
    MidiQueue *queue;
    SequencerDecoder *decoder;
    Worker worker;
};

Sequencer *sequencer_open(Text *why)
{
    alsa_silence_library();
    Sequencer *sequencer = calloc(1, sizeof *sequencer);
    int error = -ENOMEM;
    if (sequencer)
        error = snd_seq_open(&sequencer->handle, "default", SND_SEQ_OPEN_INPUT, SND_SEQ_NONBLOCK);
    if (error < 0) {
        text_append(why, "cannot open the ALSA sequencer: %s", snd_strerror(error));
        free(sequencer);
        return NULL;
    }
    snd_seq_set_client_name(sequencer->handle, "padloom");
    return sequencer;
}

void sequencer_close(Sequencer *sequencer)
{
    if (!sequencer)
        return;
    worker_stop(&sequencer->worker);
    sequencer_decoder_free(sequencer->decoder);
    snd_seq_close(sequencer->handle);
    free(sequencer);
}

/* The sequencer's thread. */
static void run(void *user)
{
    Sequencer *sequencer = user;
    struct pollfd input;
    snd_seq_poll_descriptors(sequencer->handle, &input, 1, POLLIN);
    while (!worker_is_stopping(&sequencer->worker)) {
        snd_seq_event_t *event = NULL;
        int result = snd_seq_event_input(sequencer->handle, &event);
        int64_t now_ns = clock_now_ns();
        if (result >= 0) {
            sequencer_decoder_take(sequencer->decoder, event, now_ns);
        } else if (result == -ENOSPC) {
            /* The kernel's pool overflowed, and note-offs may have gone with it. */
            midi_queue_release_all(sequencer->queue, now_ns);
        } else {
            bool caught_up = midi_queue_catch_up(sequencer->queue, now_ns);
            /* After an error the descriptor may stay ready, so only the timeout is waited for. */
            poll(&input, result == -EAGAIN ? 1 : 0, caught_up ? IDLE_WAIT_MS : CATCH_UP_WAIT_MS);
        }
    }
}

bool sequencer_start(Sequencer *sequencer, MidiQueue *queue, Text *why)
{
    snd_seq_set_client_pool_input(sequencer->handle, KERNEL_POOL_EVENTS);
    snd_seq_set_input_buffer_size(sequencer->handle, INPUT_BUFFER_BYTES);
    sequencer->port = snd_seq_create_simple_port(
        sequencer->handle, "midi_in", SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE,
        SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_SYNTHESIZER | SND_SEQ_PORT_TYPE_APPLICATION);
    if (sequencer->port < 0) {
        text_append(why, "cannot make an ALSA sequencer port: %s", snd_strerror(sequencer->port));
        return false;
    }
    sequencer->queue = queue;
    sequencer->decoder = sequencer_decoder_new(queue);
    if (sequencer->decoder && worker_start(&sequencer->worker, "padloom-midi", PRIORITY_MIDI, run, sequencer))
        return true;
    text_append(why, "cannot start the MIDI thread");
    return false;
}

int sequencer_client_number(Sequencer *sequencer)
{
    return snd_seq_client_id(sequencer->handle);
}

static bool is_source(const snd_seq_port_info_t *port)
{
    const unsigned needed = SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ;
    return (snd_seq_port_info_get_capability(port) & (needed | SND_SEQ_PORT_CAP_NO_EXPORT)) == needed &&
           snd_seq_port_info_get_client(port) != SND_SEQ_CLIENT_SYSTEM;
}

void sequencer_visit_sources(Sequencer *sequencer, void (*visit)(void *user, const SequencerSource *source),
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
            SequencerSource source = {
                .client = snd_seq_port_info_get_client(port),
                .port = snd_seq_port_info_get_port(port),
                .name = snd_seq_port_info_get_name(port),
                .is_hardware = (snd_seq_port_info_get_type(port) & SND_SEQ_PORT_TYPE_HARDWARE) != 0,
            };
            if (is_source(port))
                visit(user, &source);
        }
    }
}

typedef struct {
    Sequencer *sequencer;
    Text *names;
} Connector;

static void connect_if_hardware(void *user, const SequencerSource *source)
{
    const Connector *connector = user;
    const Sequencer *sequencer = connector->sequencer;
    if (source->is_hardware &&
        snd_seq_connect_from(sequencer->handle, sequencer->port, source->client, source->port) >= 0)
        text_append_item(connector->names, source->name);
}

void sequencer_connect_keyboards(Sequencer *sequencer, Text *names)
{
    sequencer_visit_sources(sequencer, connect_if_hardware, &(Connector){sequencer, names});
}
