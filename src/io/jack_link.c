#include "io/jack_link.h"

#include <errno.h>
#include <jack/midiport.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "io/block_clock.h"
#include "io/jack_server.h"
#include "io/jack_transport.h"

enum { LEFT, RIGHT, STEREO, BUFFERED_BLOCKS = 2, PORT_NAME_BYTES = 32 };

struct JackLink {
    AudioOutput output;
    jack_client_t *client;
    jack_port_t *midi_in;
    jack_port_t *outputs[STEREO];
    jack_port_t *part_outputs[STEREO * MOST_PART_OUTPUTS];
    int part_count;
    Renderer *renderer;
    atomic_bool server_gone;
    BlockClock clock; /* Stamps events when the link has no audio. */
};

/* Audio thread. */
static int render_block(jack_nframes_t frames, void *user)
{
    JackLink *link = user;
    renderer_begin(link->renderer, jack_port_get_buffer(link->outputs[LEFT], frames),
                   jack_port_get_buffer(link->outputs[RIGHT], frames), frames);
    float *parts[STEREO * MOST_PART_OUTPUTS];
    for (int i = 0; i < STEREO * link->part_count; i++)
        parts[i] = jack_port_get_buffer(link->part_outputs[i], frames);
    renderer_set_part_outputs(link->renderer, parts, link->part_count);
    renderer_set_transport(link->renderer, jack_transport_read(link->client));
    void *midi = link->midi_in ? jack_port_get_buffer(link->midi_in, frames) : NULL;
    uint32_t count = midi ? jack_midi_get_event_count(midi) : 0;
    for (uint32_t i = 0; i < count; i++) {
        jack_midi_event_t event;
        if (jack_midi_event_get(&event, midi, i) == 0)
            renderer_add_event(link->renderer,
                               (PadloomMidiEvent){event.time, (uint32_t)event.size, event.buffer});
    }
    renderer_finish(link->renderer);
    return 0;
}

/* The server's real-time thread. */
static int queue_block(jack_nframes_t frames, void *user)
{
    JackLink *link = user;
    MidiQueue *queue = renderer_queue(link->renderer);
    uint32_t rate_hz = jack_get_sample_rate(link->client);
    int64_t start_ns = block_clock_advance(&link->clock, clock_now_ns(), clock_frames_to_ns(frames, rate_hz));
    midi_queue_catch_up(queue, start_ns);
    void *midi = jack_port_get_buffer(link->midi_in, frames);
    uint32_t count = jack_midi_get_event_count(midi);
    for (uint32_t i = 0; i < count; i++) {
        jack_midi_event_t event;
        if (jack_midi_event_get(&event, midi, i) == 0)
            midi_queue_write(queue, start_ns + clock_frames_to_ns(event.time, rate_hz), event.buffer,
                             event.size);
    }
    return 0;
}

static int note_xrun(void *user)
{
    renderer_count_xrun(((JackLink *)user)->renderer);
    return 0;
}

/* PipeWire changes its rate while running. */
static int note_rate(jack_nframes_t rate_hz, void *user)
{
    renderer_announce_rate(((JackLink *)user)->renderer, rate_hz);
    return 0;
}

static void note_shutdown(void *user)
{
    atomic_store(&((JackLink *)user)->server_gone, true);
}

static bool start(AudioOutput *output, Renderer *renderer, Text *why)
{
    JackLink *link = (JackLink *)output;
    link->renderer = renderer;
    jack_on_shutdown(link->client, note_shutdown, link);
    if (link->outputs[LEFT]) {
        jack_set_xrun_callback(link->client, note_xrun, link);
        jack_set_sample_rate_callback(link->client, note_rate, link);
    }
    if (jack_set_process_callback(link->client, link->outputs[LEFT] ? render_block : queue_block, link) ==
            0 &&
        jack_activate(link->client) == 0)
        return true;
    text_append(why, "the JACK server would not start the client");
    return false;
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
    jack_client_close(link->client);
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
        link->outputs[side] = register_output(link, names[side]);
        if (!link->outputs[side])
            return false;
    }
    for (int i = 0; i < STEREO * link->part_count; i++) {
        char name[PORT_NAME_BYTES];
        snprintf(name, sizeof name, "part_%d_%c", i / STEREO + 1, i % STEREO == LEFT ? 'l' : 'r');
        link->part_outputs[i] = register_output(link, name);
        if (!link->part_outputs[i])
            return false;
    }
    if (has_midi)
        link->midi_in =
            jack_port_register(link->client, "midi_in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    return !has_midi || link->midi_in;
}

JackLink *jack_link_open(bool has_audio, bool has_midi, int part_count, Text *why)
{
    jack_client_t *client = jack_server_open("padloom", why);
    if (!client)
        return NULL;
    JackLink *link = calloc(1, sizeof *link);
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
        .rate_hz = jack_get_sample_rate(client),
        .block_frames = jack_get_buffer_size(client),
        .buffered_frames = BUFFERED_BLOCKS * jack_get_buffer_size(client),
    };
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

/* A session manager may have got there first. */
static bool connect_ports(JackLink *link, const char *source, const char *destination)
{
    int error = jack_connect(link->client, source, destination);
    return error == 0 || error == EEXIST;
}

void jack_link_connect_outputs(JackLink *link, Text *names)
{
    const char **ports = jack_server_playback_ports(link->client);
    if (!ports)
        return;
    if (connect_ports(link, jack_port_name(link->outputs[LEFT]), ports[LEFT]))
        text_append_item(names, ports[LEFT]);
    bool is_stereo = ports[RIGHT] != NULL;
    if (connect_ports(link, jack_port_name(link->outputs[RIGHT]), ports[is_stereo ? RIGHT : LEFT]) &&
        is_stereo)
        text_append_item(names, ports[RIGHT]);
    jack_free(ports);
}

bool jack_link_connect_keyboards(JackLink *link, Text *names)
{
    const char **ports = link->midi_in ? jack_server_keyboards(link->client) : NULL;
    if (!ports)
        return false;
    for (const char **port = ports; *port; port++)
        if (connect_ports(link, *port, jack_port_name(link->midi_in)))
            text_append_item(names, *port);
    jack_free(ports);
    return true;
}

const char *jack_link_midi_port(const JackLink *link)
{
    return link->midi_in ? jack_port_name(link->midi_in) : NULL;
}
