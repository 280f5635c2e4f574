#include "devices/manager.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/report.h"
#include "devices/midi_input.h"
#include "devices/playback.h"
#include "devices/realtime.h"

enum { FADE_GRACE_MS = 2000, STALL_MS = 2000, PEDAL_INTERVAL_NS = 100 * NS_PER_MS };

struct DeviceManager {
    DeviceOptions options;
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

static DeviceManager *devices_new(PadloomSynth *synth, const DeviceOptions *options)
{
    DeviceManager *manager = calloc(1, sizeof *manager);
    if (!manager)
        return NULL;
    manager->options = *options;
    manager->synth = synth;
    manager->recorder = recorder_new(options->record_folder, output_request(options).rate_hz, NULL);
    manager->renderer = renderer_new(synth, manager->recorder);
    manager->wiring = jack_wiring_new(!options->no_connect, &manager->options.keyboards_off);
    manager->playback = (Playback){.options = &manager->options,
                                   .synth = synth,
                                   .renderer = manager->renderer,
                                   .recorder = manager->recorder};
    manager->midi =
        (MidiInput){.options = &manager->options, .renderer = manager->renderer, .wiring = manager->wiring};
    if (manager->recorder && manager->renderer && manager->wiring)
        return manager;
    devices_stop(manager);
    return NULL;
}

/* A keyboard that leaves must have its pedal lifted, and not pressed. */
static void follow_pedal_setting(DeviceManager *manager)
{
    double is_reversed = 0;
    if (clock_now_ns() < manager->next_pedal_ns)
        return;
    manager->next_pedal_ns = clock_now_ns() + PEDAL_INTERVAL_NS;
    padloom_get_number(manager->synth, "master/reverse_pedal", &is_reversed);
    midi_queue_reverse_pedal(renderer_queue(manager->renderer), is_reversed != 0);
}

/* No wait would bring a back end that was left out of the build. */
static bool is_built_for(const DeviceOptions *options)
{
    static const bool has_jack = HAS_JACK, has_alsa = HAS_ALSA;
    const char *missing = NULL;
    if (!has_jack && (options->audio == AUDIO_JACK || options->midi == MIDI_JACK || options->part_outputs))
        missing = "no JACK";
    else if (!has_alsa && (options->audio == AUDIO_ALSA || options->midi == MIDI_ALSA))
        missing = "no ALSA";
    else if (!has_jack && !has_alsa && options->audio == AUDIO_AUTO)
        missing = "neither JACK nor ALSA, and plays only with '--audio null'";
    if (missing)
        report(NULL, "padloom", 0, "this build has %s; install the development files, and build again",
               missing);
    return !missing;
}

DeviceManager *devices_start(PadloomSynth *synth, const DeviceOptions *options)
{
    if (!is_built_for(options))
        return NULL;
    DeviceManager *manager = devices_new(synth, options);
    if (!manager) {
        report(NULL, "padloom", 0, "out of memory");
        return NULL;
    }
    follow_pedal_setting(manager);
    manager->has_locked_memory = options->audio != AUDIO_NULL && realtime_lock_memory();
    if (!playback_start(&manager->playback)) {
        devices_stop(manager);
        return NULL;
    }
    midi_input_poll(&manager->midi, manager->playback.current.jack);
    manager->progress_ns = clock_now_ns();
    return manager;
}

void devices_stop(DeviceManager *manager)
{
    midi_input_close(&manager->midi);
    playback_stop(&manager->playback);
    jack_wiring_free(manager->wiring);
    renderer_free(manager->renderer);
    recorder_free(manager->recorder);
    free(manager);
}

static void note_progress(DeviceManager *manager)
{
    uint32_t frames = renderer_frames_done(manager->renderer);
    if (frames != manager->frames_seen || manager->playback.is_waiting ||
        renderer_is_freewheeling(manager->renderer))
        manager->progress_ns = clock_now_ns();
    manager->frames_seen = frames;
}

static void tell_news(DeviceManager *manager, PlaybackNews news)
{
    if (news == PLAYBACK_RESUMED) {
        Text audio = {0};
        devices_describe_audio(manager, &audio);
        report_notice(NULL, NULL, 0, "Playing through %s.", audio.chars);
    }
    if (manager->midi.keyboards.chars[0])
        report_notice(NULL, NULL, 0, "Listening to %s.", manager->midi.keyboards.chars);
    if (manager->playback.is_proven && !manager->has_advised && manager->options.audio != AUDIO_NULL) {
        manager->has_advised = true;
        realtime_advise(!manager->playback.current.output->lacks_priority, manager->has_locked_memory);
    }
}

bool devices_poll(DeviceManager *manager)
{
    recorder_poll(manager->recorder);
    PlaybackNews news = playback_poll(&manager->playback, !manager->is_fading);
    if (news == PLAYBACK_FAILED)
        return false;
    midi_input_poll(&manager->midi, manager->playback.current.jack);
    follow_pedal_setting(manager);
    note_progress(manager);
    tell_news(manager, news);
    return true;
}

bool devices_reopen(DeviceManager *manager, const DeviceOptions *options)
{
    manager->options.audio = options->audio;
    manager->options.alsa_device = options->alsa_device;
    manager->options.rate_hz = options->rate_hz;
    manager->options.block_frames = options->block_frames;
    midi_input_leave_jack(&manager->midi);
    return playback_reopen(&manager->playback);
}

void devices_switch_keyboards_off(DeviceManager *manager, const NameList *names)
{
    manager->options.keyboards_off = *names;
}

void devices_list_keyboards(const DeviceManager *manager, NameList *names)
{
    midi_input_list_keyboards(&manager->midi, manager->playback.current.jack, names);
}

void devices_play_test_tone(DeviceManager *manager)
{
    renderer_play_test_tone(manager->renderer);
}

OutputStatus devices_output_status(const DeviceManager *manager)
{
    const Playback *playback = &manager->playback;
    const AudioOutput *output = playback->current.output;
    return (OutputStatus){
        .is_proven = playback->is_proven && !playback->is_waiting,
        .is_jack = playback->current.jack != NULL,
        .latency_ns = clock_frames_to_ns(output->block_frames + output->buffered_frames, output->rate_hz)};
}

Connections devices_connections(const DeviceManager *manager)
{
    const JackLink *jack =
        manager->playback.current.jack ? manager->playback.current.jack : manager->midi.own_jack;
    Text speakers = {0};
    jack_wiring_list_speakers(manager->wiring, &speakers);
    return (Connections){.has_speakers = speakers.chars[0] != '\0',
                         .has_sequencer = manager->midi.sequencer != NULL,
                         .has_jack_midi = jack && jack_link_midi_port(jack)};
}

bool devices_is_waiting(const DeviceManager *manager)
{
    return manager->playback.is_waiting;
}

bool devices_is_healthy(const DeviceManager *manager)
{
    return clock_now_ns() - manager->progress_ns < (int64_t)STALL_MS * NS_PER_MS;
}

Recorder *devices_recorder(DeviceManager *manager)
{
    return manager->recorder;
}

void devices_begin_fade(DeviceManager *manager)
{
    const AudioOutput *output = manager->playback.current.output;
    padloom_fade_out(manager->synth);
    manager->is_fading = true;
    manager->fade_start_frame = renderer_frames_done(manager->renderer);
    /* The block under way may have missed the start of the fade. */
    manager->fade_frames =
        output->block_frames + output->rate_hz * PADLOOM_FADE_OUT_MS / MS_PER_S + output->buffered_frames;
    manager->fade_deadline_ns = clock_now_ns() + clock_frames_to_ns(manager->fade_frames, output->rate_hz) +
                                (int64_t)FADE_GRACE_MS * NS_PER_MS;
}

bool devices_fade_is_over(DeviceManager *manager)
{
    return renderer_frames_done(manager->renderer) - manager->fade_start_frame >= manager->fade_frames ||
           clock_now_ns() >= manager->fade_deadline_ns;
}

void devices_describe_audio(const DeviceManager *manager, Text *text)
{
    const Playback *playback = &manager->playback;
    if (playback->is_waiting) {
        text_append(text, "%s", playback->cause.chars[0] ? playback->cause.chars : "the output has gone");
        return;
    }
    const AudioOutput *output = playback->current.output;
    text_append(text, "%s", output->description.chars);
    if (playback->current.jack) {
        Text speakers = {0};
        jack_wiring_list_speakers(manager->wiring, &speakers);
        text_append(text, " (%s)", speakers.chars[0] ? speakers.chars : "not connected");
    }
    text_append(text, " at %u Hz", output->rate_hz);
    if (manager->options.rate_hz && manager->options.rate_hz != output->rate_hz)
        text_append(text, " (%u is not supported)", manager->options.rate_hz);
    text_append(text, ", %u frames a block", output->block_frames);
    if (manager->options.block_frames && manager->options.block_frames != output->block_frames)
        text_append(text, " (%u is not supported)", manager->options.block_frames);
}

void devices_describe_midi(const DeviceManager *manager, Text *text)
{
    midi_input_describe(&manager->midi, manager->playback.current.jack, text);
}

bool devices_probe(void)
{
    Text ignored = {0};
    FoundOutput found =
        output_search(&(DeviceOptions){.audio = AUDIO_AUTO, .midi = MIDI_NONE}, RANK_WORST, &ignored);
    if (found.output)
        found.output->close(found.output);
    return found.output != NULL;
}
