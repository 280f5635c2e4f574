#include "devices/midi_input.h"

#include "base/clock.h"
#include "base/report.h"

enum { OPEN_INTERVAL_NS = 1000 * NS_PER_MS, SCAN_INTERVAL_NS = 250 * NS_PER_MS };

static void open_sequencer(MidiInput *input)
{
    input->sequencer = alsa_midi_open(client_name_of(input->options), &input->why);
    if (input->sequencer &&
        !alsa_midi_start(input->sequencer, renderer_queue(input->renderer), &input->why)) {
        alsa_midi_close(input->sequencer);
        input->sequencer = NULL;
    }
}

static void close_jack(MidiInput *input)
{
    AudioOutput *client = jack_link_output(input->own_jack);
    client->close(client);
    input->own_jack = NULL;
}

static void open_jack(MidiInput *input)
{
    input->own_jack = jack_link_open(client_name_of(input->options), false, true, 0, &input->why);
    AudioOutput *client = input->own_jack ? jack_link_output(input->own_jack) : NULL;
    if (client && !client->start(client, input->renderer, &input->why))
        close_jack(input);
}

/* The renderer's queue takes one writer: the sequencer or a MIDI-only JACK client, never both. An output
 * that may be JACK brings the port with it. */
static void open_missing(MidiInput *input)
{
    MidiChoice midi = input->options->midi;
    AudioChoice audio = input->options->audio;
    input->why = (Text){0};
    if (midi == MIDI_AUTO || midi == MIDI_ALSA)
        open_sequencer(input);
    else if (midi == MIDI_JACK && !input->directory)
        input->directory = alsa_midi_open(client_name_of(input->options), &(Text){0});
    if (!input->sequencer && (midi == MIDI_AUTO || midi == MIDI_JACK) &&
        (audio == AUDIO_ALSA || audio == AUDIO_NULL))
        open_jack(input);
}

static void watch_own_jack(MidiInput *input, int64_t now_ns)
{
    AudioOutput *client = jack_link_output(input->own_jack);
    Text why = {0};
    if (!client->has_failed(client, &why))
        return;
    report(NULL, "padloom", 0, "%s; waiting for MIDI input", why.chars);
    close_jack(input);
    input->next_open_ns = now_ns + OPEN_INTERVAL_NS;
}

void midi_input_poll(MidiInput *input, JackLink *audio_jack)
{
    int64_t now_ns = clock_now_ns();
    if (input->own_jack)
        watch_own_jack(input, now_ns);
    if (!input->sequencer && !input->own_jack && now_ns >= input->next_open_ns) {
        input->next_open_ns = now_ns + OPEN_INTERVAL_NS;
        open_missing(input);
    }

    input->keyboards.chars[0] = '\0';
    JackLink *jack = audio_jack ? audio_jack : input->own_jack;
    if (jack)
        jack_link_tend(jack, input->wiring, input->sequencer ? input->sequencer : input->directory,
                       &input->keyboards);
    bool is_due = now_ns >= input->next_scan_ns || input->keyboards.chars[0];
    if (!input->sequencer || input->options->no_connect || !is_due)
        return;
    input->next_scan_ns = now_ns + SCAN_INTERVAL_NS;
    /* Keyboards that JACK bridges would arrive twice. */
    if (jack && jack_wiring_has_bridge(input->wiring))
        alsa_midi_disconnect_keyboards(input->sequencer);
    else
        alsa_midi_connect_keyboards(input->sequencer, &input->options->keyboards_off, &input->keyboards);
}

void midi_input_leave_jack(MidiInput *input)
{
    if (input->own_jack)
        close_jack(input);
    input->next_open_ns = 0;
}

static void add_keyboard(void *names, const AlsaMidiSource *source)
{
    if (source->is_hardware && !source->is_duplicate)
        name_list_add(names, source->name);
}

void midi_input_list_keyboards(const MidiInput *input, const JackLink *audio_jack, NameList *names)
{
    const JackLink *jack = audio_jack ? audio_jack : input->own_jack;
    bool has_jack = jack && jack_link_midi_port(jack);
    *names = has_jack ? *jack_wiring_keyboards(input->wiring) : (NameList){0};
    if (input->sequencer && !input->options->no_connect &&
        !(has_jack && jack_wiring_has_bridge(input->wiring)))
        alsa_midi_visit_sources(input->sequencer, add_keyboard, names);
}

void midi_input_close(MidiInput *input)
{
    alsa_midi_close(input->sequencer);
    alsa_midi_close(input->directory);
    midi_input_leave_jack(input);
}

void midi_input_describe(const MidiInput *input, const JackLink *audio_jack, Text *text)
{
    const JackLink *jack = audio_jack ? audio_jack : input->own_jack;
    const char *jack_port = jack ? jack_link_midi_port(jack) : NULL;
    if (input->keyboards.chars[0]) {
        text_append(text, "Listening to %s.", input->keyboards.chars);
    } else if (jack_port || input->sequencer) {
        text_append(text, "No keyboard is connected. %s one with 'padloom devices', then run ",
                    input->options->no_connect ? "Find" : "Plug one in, or find");
        if (jack_port)
            text_append(text, "'jack_connect PORT %s'%s", jack_port, input->sequencer ? " or " : ".");
        if (input->sequencer)
            text_append(text, "'aconnect PORT %d:0'.", alsa_midi_client_number(input->sequencer));
    } else if (input->options->midi == MIDI_NONE) {
        text_append(text, "MIDI input is off.");
    } else if (HAS_JACK + HAS_ALSA == 0) {
        text_append(text, "There is no MIDI input: this build has neither JACK nor ALSA.");
    } else if (input->options->midi == MIDI_AUTO) {
        text_append(text, "Waiting for MIDI input: that needs the ALSA sequencer or a JACK server.");
    } else {
        text_append(text, "Waiting for MIDI input: %s.",
                    input->why.chars[0] ? input->why.chars : "that needs a JACK server");
    }
}
