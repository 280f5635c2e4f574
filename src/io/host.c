#include "io/host.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/report.h"
#include "io/midi_input.h"
#include "io/playback.h"
#include "io/realtime.h"

enum { FADE_GRACE_MS = 2000, STALL_MS = 2000, PEDAL_INTERVAL_NS = 100 * NS_PER_MS };

struct Host {
    HostOptions options;
    PadloomSynth *synth;
    Recorder *recorder;
    Renderer *renderer;
    JackWiring *wiring;
    Playback playback;
    MidiInput midi;
    bool has_locked_memory, has_advised;
    uint32_t frames_seen;
    int64_t progress_ns, next_pedal_ns;
    bool is_fading;
    uint32_t fade_start_frame;
    uint32_t fade_frames;
    int64_t fade_deadline_ns;
};

static Host *host_new(PadloomSynth *synth, const HostOptions *options)
{
    Host *host = calloc(1, sizeof *host);
    if (!host)
        return NULL;
    host->options = *options;
    host->synth = synth;
    host->recorder = recorder_new(options->record_folder, output_request(options).rate_hz, NULL);
    host->renderer = renderer_new(synth, host->recorder);
    host->wiring = jack_wiring_new(!options->no_connect);
    host->playback = (Playback){
        .options = &host->options, .synth = synth, .renderer = host->renderer, .recorder = host->recorder};
    host->midi = (MidiInput){.options = &host->options, .renderer = host->renderer, .wiring = host->wiring};
    if (host->recorder && host->renderer && host->wiring)
        return host;
    host_stop(host);
    return NULL;
}

/* A keyboard that leaves must have its pedal lifted, and not pressed. */
static void follow_pedal_setting(Host *host)
{
    double is_reversed = 0;
    if (clock_now_ns() < host->next_pedal_ns)
        return;
    host->next_pedal_ns = clock_now_ns() + PEDAL_INTERVAL_NS;
    padloom_get_number(host->synth, "master/reverse_pedal", &is_reversed);
    midi_queue_reverse_pedal(renderer_queue(host->renderer), is_reversed != 0);
}

Host *host_start(PadloomSynth *synth, const HostOptions *options)
{
    Host *host = host_new(synth, options);
    if (!host) {
        report(NULL, "padloom", 0, "out of memory");
        return NULL;
    }
    follow_pedal_setting(host);
    host->has_locked_memory = options->audio != AUDIO_NULL && realtime_lock_memory();
    if (!playback_start(&host->playback)) {
        host_stop(host);
        return NULL;
    }
    midi_input_poll(&host->midi, host->playback.current.jack);
    host->progress_ns = clock_now_ns();
    return host;
}

void host_stop(Host *host)
{
    midi_input_close(&host->midi);
    playback_stop(&host->playback);
    jack_wiring_free(host->wiring);
    renderer_free(host->renderer);
    recorder_free(host->recorder);
    free(host);
}

static void note_progress(Host *host)
{
    uint32_t frames = renderer_frames_done(host->renderer);
    if (frames != host->frames_seen || host->playback.is_waiting || renderer_is_freewheeling(host->renderer))
        host->progress_ns = clock_now_ns();
    host->frames_seen = frames;
}

static void tell_news(Host *host, PlaybackNews news)
{
    if (news == PLAYBACK_RESUMED) {
        Text audio = {0};
        host_describe_audio(host, &audio);
        report_notice(NULL, NULL, 0, "Playing through %s.", audio.chars);
    }
    if (host->midi.keyboards.chars[0])
        report_notice(NULL, NULL, 0, "Listening to %s.", host->midi.keyboards.chars);
    if (host->playback.is_proven && !host->has_advised && host->options.audio != AUDIO_NULL) {
        host->has_advised = true;
        realtime_advise(!host->playback.current.output->lacks_priority, host->has_locked_memory);
    }
}

bool host_poll(Host *host)
{
    recorder_poll(host->recorder);
    PlaybackNews news = playback_poll(&host->playback, !host->is_fading);
    if (news == PLAYBACK_FAILED)
        return false;
    midi_input_poll(&host->midi, host->playback.current.jack);
    follow_pedal_setting(host);
    note_progress(host);
    tell_news(host, news);
    return true;
}

bool host_is_waiting(const Host *host)
{
    return host->playback.is_waiting;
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
    const AudioOutput *output = host->playback.current.output;
    padloom_fade_out(host->synth);
    host->is_fading = true;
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
    const Playback *playback = &host->playback;
    if (playback->is_waiting) {
        text_append(text, "%s", playback->cause.chars[0] ? playback->cause.chars : "the output has gone");
        return;
    }
    const AudioOutput *output = playback->current.output;
    text_append(text, "%s", output->description.chars);
    if (playback->current.jack) {
        Text speakers = {0};
        jack_wiring_list_speakers(host->wiring, &speakers);
        text_append(text, " (%s)", speakers.chars[0] ? speakers.chars : "not connected");
    }
    text_append(text, " at %u Hz", output->rate_hz);
    if (host->options.rate_hz && host->options.rate_hz != output->rate_hz)
        text_append(text, " (%u is not on offer)", host->options.rate_hz);
    text_append(text, ", %u frames a block", output->block_frames);
    if (host->options.block_frames && host->options.block_frames != output->block_frames)
        text_append(text, " (%u is not on offer)", host->options.block_frames);
}

void host_describe_midi(const Host *host, Text *text)
{
    midi_input_describe(&host->midi, host->playback.current.jack, text);
}

bool host_probe(void)
{
    Text ignored = {0};
    FoundOutput found =
        output_search(&(HostOptions){.audio = AUDIO_AUTO, .midi = MIDI_NONE}, RANK_WORST, &ignored);
    if (found.output)
        found.output->close(found.output);
    return found.output != NULL;
}
