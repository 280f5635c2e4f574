#include "io/host.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/report.h"
#include "io/alsa_output.h"
#include "io/jack_link.h"
#include "io/null_output.h"
#include "io/sequencer.h"

enum { PREFERRED_RATE_HZ = 48000, PREFERRED_BLOCK_FRAMES = 256, FADE_GRACE_MS = 2000, STALL_MS = 2000 };

struct Host {
    HostOptions options;
    PadloomSynth *synth;
    Recorder *recorder;
    Renderer *renderer;
    AudioOutput *output;
    JackLink *jack;         /* The output itself, or `jack_midi`, or NULL. */
    AudioOutput *jack_midi; /* A JACK client that only brings MIDI. */
    Sequencer *sequencer;
    Text playback_ports;
    Text keyboards;
    uint32_t frames_seen;
    int64_t progress_ns;
    uint32_t fade_start_frame;
    uint32_t fade_frames;
    int64_t fade_deadline_ns;
};

static AudioOutput *open_output(Host *host, Text *why)
{
    const HostOptions *options = &host->options;
    if (options->audio == AUDIO_AUTO || options->audio == AUDIO_JACK) {
        host->jack = jack_link_open(true, options->midi == MIDI_AUTO || options->midi == MIDI_JACK,
                                    options->part_outputs, why);
        if (host->jack || options->audio == AUDIO_JACK || options->part_outputs)
            return host->jack ? jack_link_output(host->jack) : NULL;
        text_append(why, ", and ");
    }
    AudioRequest request = {
        .device = options->alsa_device ? options->alsa_device : "default",
        .rate_hz = options->rate_hz ? options->rate_hz : PREFERRED_RATE_HZ,
        .block_frames = options->block_frames ? options->block_frames : PREFERRED_BLOCK_FRAMES,
    };
    return options->audio == AUDIO_NULL ? null_output_open(&request, why) : alsa_output_open(&request, why);
}

static bool open_audio(Host *host, Text *why)
{
    Text cause = {0};
    host->output = open_output(host, &cause);
    if (!host->output) {
        if (host->options.audio == AUDIO_AUTO)
            text_append(why,
                        host->options.part_outputs ? "part outputs need JACK: " : "no sound output found: ");
        text_append(why, "%s", cause.chars);
        return false;
    }
    uint32_t rate_hz = host->output->rate_hz;
    if (rate_hz < PADLOOM_MIN_RATE_HZ || rate_hz > PADLOOM_MAX_RATE_HZ) {
        text_append(why, "%s runs at %u Hz; the sample rate must be from %d to %d Hz",
                    host->output->description.chars, rate_hz, PADLOOM_MIN_RATE_HZ, PADLOOM_MAX_RATE_HZ);
        return false;
    }
    return true;
}

static bool prepare_renderer(Host *host, Text *why)
{
    host->recorder = recorder_new(host->options.record_folder, host->output->rate_hz, NULL);
    host->renderer = host->recorder ? renderer_new(host->synth, host->recorder) : NULL;
    if (host->renderer && renderer_set_rate(host->renderer, host->output->rate_hz))
        return true;
    text_append(why, "out of memory");
    return false;
}

static bool start_recording(Host *host, Text *why)
{
    Fault fault;
    if (!host->options.record_file || recorder_start_file(host->recorder, host->options.record_file, &fault))
        return true;
    text_append(why, "%s", fault.text);
    return false;
}

static bool start_sequencer(Host *host, Text *why)
{
    host->sequencer = sequencer_open(why);
    if (host->sequencer && !sequencer_start(host->sequencer, renderer_queue(host->renderer), why)) {
        sequencer_close(host->sequencer);
        host->sequencer = NULL;
    }
    return host->sequencer != NULL;
}

static bool start_jack_midi(Host *host, Text *why)
{
    JackLink *link = jack_link_open(false, true, 0, why);
    if (!link)
        return false;
    AudioOutput *client = jack_link_output(link);
    if (!client->start(client, host->renderer, why)) {
        client->close(client);
        return false;
    }
    host->jack = link;
    host->jack_midi = client;
    return true;
}

/* The renderer's queue takes one writer: the sequencer or a MIDI-only JACK client, never both. */
static bool start_midi(Host *host, Text *why)
{
    if (host->options.midi == MIDI_ALSA)
        return start_sequencer(host, why);
    if (host->options.midi == MIDI_JACK)
        return host->jack || start_jack_midi(host, why);
    Text ignored = {0};
    if (host->options.midi == MIDI_AUTO && !start_sequencer(host, &ignored) && !host->jack)
        start_jack_midi(host, &ignored);
    return true;
}

static void connect_devices(Host *host)
{
    if (host->jack && !host->jack_midi)
        jack_link_connect_outputs(host->jack, &host->playback_ports);
    /* A server that offers keyboards is bridging the sequencer's, which would then arrive twice. */
    bool bridged = host->jack && jack_link_connect_keyboards(host->jack, &host->keyboards);
    if (host->sequencer && !bridged)
        sequencer_connect_keyboards(host->sequencer, &host->keyboards);
}

Host *host_start(PadloomSynth *synth, const HostOptions *options)
{
    Host *host = calloc(1, sizeof *host);
    if (!host) {
        report(NULL, "padloom", 0, "out of memory");
        return NULL;
    }
    host->options = *options;
    host->synth = synth;
    host->progress_ns = clock_now_ns();
    Text why = {0};
    if (!open_audio(host, &why) || !prepare_renderer(host, &why) || !start_midi(host, &why) ||
        !start_recording(host, &why) || !host->output->start(host->output, host->renderer, &why)) {
        report(NULL, "padloom", 0, "%s", why.chars);
        host_stop(host);
        return NULL;
    }
    if (!options->no_connect)
        connect_devices(host);
    return host;
}

void host_stop(Host *host)
{
    sequencer_close(host->sequencer);
    if (host->jack_midi)
        host->jack_midi->close(host->jack_midi);
    if (host->output)
        host->output->close(host->output);
    renderer_free(host->renderer);
    recorder_free(host->recorder);
    free(host);
}

bool host_poll(Host *host)
{
    recorder_poll(host->recorder);
    uint32_t frames = renderer_frames_done(host->renderer);
    if (frames != host->frames_seen)
        host->progress_ns = clock_now_ns();
    host->frames_seen = frames;
    Text why = {0};
    if (!renderer_follow_rate(host->renderer))
        text_append(&why, "cannot follow %s to its new sample rate", host->output->description.chars);
    else if (!host->output->has_failed(host->output, &why) &&
             !(host->jack_midi && host->jack_midi->has_failed(host->jack_midi, &why)))
        return true;
    report(NULL, "padloom", 0, "%s", why.chars);
    return false;
}

bool host_is_healthy(const Host *host)
{
    return clock_now_ns() - host->progress_ns < (int64_t)STALL_MS * NS_PER_MS;
}

Recorder *host_recorder(Host *host)
{
    return host->recorder;
}

void host_begin_fade(Host *host)
{
    const AudioOutput *output = host->output;
    padloom_fade_out(host->synth);
    host->fade_start_frame = renderer_frames_done(host->renderer);
    /* The block under way may have missed the start of the fade. */
    host->fade_frames =
        output->block_frames + output->rate_hz * PADLOOM_FADE_OUT_MS / MS_PER_S + output->buffered_frames;
    host->fade_deadline_ns = clock_now_ns() + clock_frames_to_ns(host->fade_frames, output->rate_hz) +
                             (int64_t)FADE_GRACE_MS * NS_PER_MS;
}

bool host_fade_is_over(Host *host)
{
    return renderer_frames_done(host->renderer) - host->fade_start_frame >= host->fade_frames ||
           clock_now_ns() >= host->fade_deadline_ns;
}

void host_describe_audio(const Host *host, Text *text)
{
    const AudioOutput *output = host->output;
    text_append(text, "%s", output->description.chars);
    if (host->jack && !host->jack_midi)
        text_append(text, " (%s)",
                    host->playback_ports.chars[0] ? host->playback_ports.chars : "not connected");
    text_append(text, " at %u Hz", output->rate_hz);
    if (host->options.rate_hz && host->options.rate_hz != output->rate_hz)
        text_append(text, " (%u is not on offer)", host->options.rate_hz);
    text_append(text, ", %u frames a block", output->block_frames);
    if (host->options.block_frames && host->options.block_frames != output->block_frames)
        text_append(text, " (%u is not on offer)", host->options.block_frames);
}

void host_describe_midi(const Host *host, Text *text)
{
    const char *jack_port = host->jack ? jack_link_midi_port(host->jack) : NULL;
    if (host->keyboards.chars[0]) {
        text_append(text, "Listening to %s.", host->keyboards.chars);
    } else if (jack_port || host->sequencer) {
        text_append(text, "No keyboard is connected. Find one with 'padloom devices', then run ");
        if (jack_port)
            text_append(text, "'jack_connect PORT %s'%s", jack_port, host->sequencer ? " or " : ".");
        if (host->sequencer)
            text_append(text, "'aconnect PORT %d:0'.", sequencer_client_number(host->sequencer));
    } else if (host->options.midi == MIDI_NONE) {
        text_append(text, "MIDI input is off.");
    } else {
        text_append(text, "There is no MIDI input: that needs the ALSA sequencer or a JACK server.");
    }
}

bool host_probe(void)
{
    Host host = {.options = {.audio = AUDIO_AUTO, .midi = MIDI_NONE}};
    Text ignored = {0};
    bool found = open_audio(&host, &ignored);
    if (host.output)
        host.output->close(host.output);
    return found;
}
