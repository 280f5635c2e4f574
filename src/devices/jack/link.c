#include "devices/jack/link.h"

#include <jack/midiport.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/worker.h"
#include "devices/block_clock.h"
#include "devices/jack/graph.h"
#include "devices/jack/senders.h"
#include "devices/jack/server.h"
#include "devices/jack/transport.h"

enum { STEREO = 2, BUFFERED_BLOCKS = 2, PORT_NAME_BYTES = 32, TEND_INTERVAL_NS = 200 * NS_PER_MS };
enum { NAP_NS = 100 * 1000, MOST_NAPS = 30000 };

struct JackLink {
    AudioOutput output;
    jack_client_t *client;
    jack_port_t *ports[PORT_COUNT];
    int part_count;
    Renderer *renderer;
    atomic_bool server_gone;
    atomic_bool is_closing, is_in_block;
    atomic_bool has_rewired;
    atomic_uint removed_ports;
    int64_t next_tend_ns; /* 0 before the first time. */
    JackSenders senders;
    BarCounter bars;
    BlockClock clock; /* Stamps events when the link has no audio. */
};

/* Audio thread. */
static void render_block(JackLink *link, jack_nframes_t frames)
{
    renderer_begin(link->renderer, jack_port_get_buffer(link->ports[PORT_LEFT], frames),
                   jack_port_get_buffer(link->ports[PORT_RIGHT], frames), frames);
    float *parts[STEREO * MOST_PART_OUTPUTS];
    for (int i = 0; i < STEREO * link->part_count; i++)
        parts[i] = jack_port_get_buffer(link->ports[PORT_FIRST_PART + i], frames);
    renderer_set_part_outputs(link->renderer, parts, link->part_count);
    renderer_set_transport(link->renderer,
                           jack_transport_count_bars(&link->bars, jack_transport_read(link->client)));
    void *midi = link->ports[PORT_MIDI_IN] ? jack_port_get_buffer(link->ports[PORT_MIDI_IN], frames) : NULL;
    uint32_t count = midi ? jack_midi_get_event_count(midi) : 0;
    for (uint32_t i = 0; i < count; i++) {
        jack_midi_event_t event;
        if (jack_midi_event_get(&event, midi, i) == 0)
            renderer_add_event(link->renderer,
                               (PadloomMidiEvent){event.time, (uint32_t)event.size, event.buffer});
    }
    size_t release_count = midi ? jack_senders_follow(&link->senders, midi, frames) : 0;
    for (size_t i = 0; i < release_count; i++)
        renderer_add_event(link->renderer,
                           (PadloomMidiEvent){frames - 1, sizeof(Release), link->senders.releases[i].bytes});
    renderer_finish(link->renderer);
}

static void queue_releases(JackLink *link, size_t count, int64_t time_ns)
{
    for (size_t i = 0; i < count; i++)
        midi_queue_write(renderer_queue(link->renderer), time_ns, link->senders.releases[i].bytes,
                         sizeof(Release));
}

/* The server's real-time thread. */
static void queue_block(JackLink *link, jack_nframes_t frames)
{
    MidiQueue *queue = renderer_queue(link->renderer);
    uint32_t rate_hz = jack_get_sample_rate(link->client);
    int64_t start_ns = block_clock_advance(&link->clock, clock_now_ns(), clock_frames_to_ns(frames, rate_hz));
    midi_queue_catch_up(queue, start_ns);
    void *midi = jack_port_get_buffer(link->ports[PORT_MIDI_IN], frames);
    uint32_t count = jack_midi_get_event_count(midi);
    for (uint32_t i = 0; i < count; i++) {
        jack_midi_event_t event;
        if (jack_midi_event_get(&event, midi, i) == 0)
            midi_queue_write(queue, start_ns + clock_frames_to_ns(event.time, rate_hz), event.buffer,
                             event.size);
    }
    queue_releases(link, jack_senders_follow(&link->senders, midi, frames), start_ns);
}

static void silence_ports(const JackLink *link, jack_nframes_t frames)
{
    for (int port = 0; port < PORT_COUNT; port++)
        if (port != PORT_MIDI_IN && link->ports[port])
            memset(jack_port_get_buffer(link->ports[port], frames), 0, frames * sizeof(float));
}

static int process(jack_nframes_t frames, void *user)
{
    JackLink *link = user;
    atomic_store(&link->is_in_block, true);
    if (atomic_load(&link->is_closing))
        silence_ports(link, frames);
    else if (link->ports[PORT_LEFT])
        render_block(link, frames);
    else
        queue_block(link, frames);
    atomic_store(&link->is_in_block, false);
    return 0;
}

static int note_xrun(void *user)
{
    renderer_count_xrun(((JackLink *)user)->renderer);
    return 0;
}

static void note_freewheel(int is_starting, void *user)
{
    JackLink *link = user;
    renderer_set_freewheeling(link->renderer, is_starting != 0);
    if (atomic_load(&link->is_closing))
        renderer_set_freewheeling(link->renderer, false);
}

/* PipeWire changes its rate while running. */
static int note_rate(jack_nframes_t rate_hz, void *user)
{
    renderer_announce_rate(((JackLink *)user)->renderer, rate_hz);
    return 0;
}

static void note_port(jack_port_id_t port, int is_new, void *user)
{
    (void)port;
    if (!is_new)
        atomic_fetch_add(&((JackLink *)user)->removed_ports, 1);
}

static void note_connection(jack_port_id_t source, jack_port_id_t destination, int is_made, void *user)
{
    JackLink *link = user;
    if (!is_made && link->ports[PORT_MIDI_IN] &&
        jack_port_by_id(link->client, destination) == link->ports[PORT_MIDI_IN])
        jack_senders_note_cut(&link->senders, jack_port_by_id(link->client, source));
    atomic_store(&link->has_rewired, true);
    renderer_wake_control(link->renderer);
}

static void note_shutdown(void *user)
{
    JackLink *link = user;
    atomic_store(&link->server_gone, true);
    renderer_wake_control(link->renderer);
}

static bool start(AudioOutput *output, Renderer *renderer, Text *why)
{
    JackLink *link = (JackLink *)output;
    link->renderer = renderer;
    link->senders.queue = renderer_queue(renderer);
    jack_on_shutdown(link->client, note_shutdown, link);
    jack_set_port_registration_callback(link->client, note_port, link);
    jack_set_port_connect_callback(link->client, note_connection, link);
    if (link->ports[PORT_LEFT]) {
        jack_set_xrun_callback(link->client, note_xrun, link);
        jack_set_freewheel_callback(link->client, note_freewheel, link);
        jack_set_sample_rate_callback(link->client, note_rate, link);
    }
    if (jack_set_process_callback(link->client, process, link) != 0 || jack_activate(link->client) != 0) {
        text_append(why, "the JACK server would not start the client");
        return false;
    }
    /* PipeWire gets its priority later, and by its own means. */
    output->lacks_priority = !jack_server_is_pipewire() && jack_is_realtime(link->client) &&
                             !thread_is_real_time(jack_client_thread_id(link->client));
    return true;
}

static bool has_failed(AudioOutput *output, Text *why)
{
    JackLink *link = (JackLink *)output;
    if (!atomic_load(&link->server_gone))
        return false;
    text_append(why, "the JACK server has shut down");
    return true;
}

static void close_link(AudioOutput *output)
{
    JackLink *link = (JackLink *)output;
    atomic_store(&link->is_closing, true);
    if (link->renderer && link->ports[PORT_LEFT]) /* The block under way may be waiting for this thread. */
        renderer_set_freewheeling(link->renderer, false);
    /* libjack cancels its thread wherever that is, and half a block would leave the synth broken. */
    for (int naps = 0; atomic_load(&link->is_in_block) && naps < MOST_NAPS; naps++)
        clock_sleep_until(clock_now_ns() + NAP_NS);
    jack_client_close(link->client);
    if (link->renderer && !link->ports[PORT_LEFT]) /* The sound goes on without this client. */
        queue_releases(link, jack_senders_release_all(&link->senders), clock_now_ns());
    free(link);
}

static jack_port_t *register_output(JackLink *link, const char *name)
{
    return jack_port_register(link->client, name, JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
}

static bool register_ports(JackLink *link, bool has_audio, bool has_midi)
{
    static const char *const names[STEREO] = {"out_l", "out_r"};
    for (int side = 0; has_audio && side < STEREO; side++) {
        link->ports[PORT_LEFT + side] = register_output(link, names[side]);
        if (!link->ports[PORT_LEFT + side])
            return false;
    }
    for (int i = 0; i < STEREO * link->part_count; i++) {
        char name[PORT_NAME_BYTES];
        snprintf(name, sizeof name, "part_%d_%c", i / STEREO + 1, i % STEREO ? 'r' : 'l');
        link->ports[PORT_FIRST_PART + i] = register_output(link, name);
        if (!link->ports[PORT_FIRST_PART + i])
            return false;
    }
    if (has_midi)
        link->ports[PORT_MIDI_IN] =
            jack_port_register(link->client, "midi_in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    link->senders.input = link->ports[PORT_MIDI_IN];
    link->senders.are_readable = !jack_server_is_pipewire();
    return !has_midi || link->ports[PORT_MIDI_IN];
}

static void read_format(JackLink *link)
{
    link->output.rate_hz = jack_get_sample_rate(link->client);
    link->output.block_frames = jack_get_buffer_size(link->client);
    link->output.buffered_frames = BUFFERED_BLOCKS * link->output.block_frames;
}

JackLink *jack_link_open(const char *name, bool has_audio, bool has_midi, int part_count, Text *why)
{
    jack_client_t *client = jack_server_open(name, why);
    if (!client)
        return NULL;
    JackLink *link = memory_new_resident(sizeof *link);
    if (!link) {
        text_append(why, "out of memory");
        jack_client_close(client);
        return NULL;
    }
    link->client = client;
    link->part_count = part_count;
    link->output = (AudioOutput){
        .start = start,
        .has_failed = has_failed,
        .close = close_link,
        .description = {"JACK"},
    };
    read_format(link);
    if (!register_ports(link, has_audio, has_midi)) {
        text_append(why, "the JACK server has no room for more ports");
        close_link(&link->output);
        return NULL;
    }
    return link;
}

AudioOutput *jack_link_output(JackLink *link)
{
    return &link->output;
}

void jack_link_tend(JackLink *link, JackWiring *wiring, AlsaMidi *sequencer, Text *keyboards)
{
    int64_t now_ns = clock_now_ns();
    if (!atomic_exchange(&link->has_rewired, false) && now_ns < link->next_tend_ns)
        return;
    if (link->next_tend_ns == 0)
        jack_wiring_restart(wiring);
    link->next_tend_ns = now_ns + TEND_INTERVAL_NS;
    read_format(link);
    jack_wiring_update(wiring,
                       &(JackGraph){link->client, link->ports, atomic_load(&link->removed_ports), sequencer},
                       keyboards);
    if (link->ports[PORT_MIDI_IN])
        jack_senders_update(&link->senders, link->client);
}

const char *jack_link_midi_port(const JackLink *link)
{
    return link->ports[PORT_MIDI_IN] ? jack_port_name(link->ports[PORT_MIDI_IN]) : NULL;
}
