#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/report.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "io/host.h"
#include "io/osc/server.h"
#include "io/renderer.h"

enum { POLL_INTERVAL_MS = 4, NAME_BYTES = 256 };

static const char *const audio_names[] = {
    [AUDIO_AUTO] = "auto", [AUDIO_JACK] = "jack", [AUDIO_ALSA] = "alsa", [AUDIO_NULL] = "null"};
static const char *const midi_names[] = {
    [MIDI_AUTO] = "auto", [MIDI_JACK] = "jack", [MIDI_ALSA] = "alsa", [MIDI_NONE] = "none"};

/* Becomes readable at the first SIGINT or SIGTERM. */
static int stop_fd = -1;

static void request_stop(int signal_number)
{
    static atomic_flag requested = ATOMIC_FLAG_INIT;
    (void)signal_number;
    int saved_errno = errno;
    const uint64_t one = 1;
    if (atomic_flag_test_and_set(&requested) || write(stop_fd, &one, sizeof one) < 0)
        _exit(EXIT_SUCCESS);
    errno = saved_errno;
}

/* A handler, rather than a signalfd, so that a second signal works even while a device hangs. */
static bool catch_signals(void)
{
    stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (stop_fd < 0) {
        report(NULL, "padloom", 0, "cannot watch for signals: %s", strerror(errno));
        return false;
    }
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* libjack writes to a server that may have gone. */
    return true;
}

static int find_name(const char *const *names, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return (int)i;
    return -1;
}

static bool take_audio(HostOptions *options, Arguments *arguments)
{
    static const char alsa_prefix[] = "alsa:";
    const size_t prefix_length = sizeof alsa_prefix - 1;
    const char *value = NULL;
    if (!arguments_take_text(arguments, "--audio", &value))
        return false;
    bool names_device = strncmp(value, alsa_prefix, prefix_length) == 0 && value[prefix_length] != '\0';
    int choice = names_device ? AUDIO_ALSA : find_name(audio_names, COUNT_OF(audio_names), value);
    options->alsa_device = names_device ? value + prefix_length : NULL;
    if (choice < 0)
        arguments_fail(arguments, "--audio takes auto, jack, alsa, alsa:DEVICE or null, not '%s'", value);
    else
        options->audio = (AudioChoice)choice;
    return true;
}

static bool take_midi(HostOptions *options, Arguments *arguments)
{
    const char *value = NULL;
    if (!arguments_take_text(arguments, "--midi", &value))
        return false;
    int choice = find_name(midi_names, COUNT_OF(midi_names), value);
    if (choice < 0)
        arguments_fail(arguments, "--midi takes auto, jack, alsa or none, not '%s'", value);
    else
        options->midi = (MidiChoice)choice;
    return true;
}

static bool take_osc(const char **setting, Arguments *arguments)
{
    if (!arguments_take_text(arguments, "--osc", setting))
        return false;
    if (!arguments->failed && !osc_setting_is_valid(*setting))
        arguments_fail(arguments, "--osc takes PORT, ADDRESS:PORT, [IPV6]:PORT or off, not '%s'", *setting);
    return true;
}

static bool take_outputs(HostOptions *options, Arguments *arguments)
{
    uint64_t count = 0;
    if (!arguments_take_integer(arguments, "--part-outputs", 1, MOST_PART_OUTPUTS, &count))
        return arguments_take_text(arguments, "--record", &options->record_file) ||
               arguments_take_text(arguments, "--record-dir", &options->record_folder);
    options->part_outputs = (int)count;
    return true;
}

static bool read_arguments(int argc, char **argv, SynthOptions *synth_options, HostOptions *host_options,
                           const char **osc_setting)
{
    Arguments arguments = arguments_begin(argc, argv);
    while (arguments_remain(&arguments))
        if (!synth_options_take(synth_options, &arguments) && !take_audio(host_options, &arguments) &&
            !take_midi(host_options, &arguments) && !take_osc(osc_setting, &arguments) &&
            !take_outputs(host_options, &arguments) &&
            !arguments_take_flag(&arguments, "--no-connect", &host_options->no_connect))
            arguments_reject(&arguments);
    if (host_options->part_outputs && host_options->audio != AUDIO_AUTO && host_options->audio != AUDIO_JACK)
        arguments_fail(&arguments, "--part-outputs needs --audio jack, not %s",
                       audio_names[host_options->audio]);
    host_options->rate_hz = synth_options->rate_hz;
    host_options->block_frames = synth_options->block_frames;
    return !arguments.failed;
}

static void greet(PadloomSynth *synth, const Host *host)
{
    char name[NAME_BYTES];
    Text patch = {0}, audio = {0}, midi = {0};
    if (padloom_get(synth, "patch/name", name, sizeof name) > 0)
        text_append(&patch, "\"%s\"", name);
    else
        text_append(&patch, "an unnamed patch");
    host_describe_audio(host, &audio);
    host_describe_midi(host, &midi);
    report(NULL, NULL, 0, "Playing %s through %s. Ctrl-C stops.", patch.chars, audio.chars);
    report(NULL, NULL, 0, "%s", midi.chars);
}

/* The control thread's loop. Returns false if a device went away. */
static bool serve(PadloomSynth *synth, Host *host, OscServer *osc)
{
    enum { STOP, OSC, INPUT_COUNT };
    struct pollfd inputs[INPUT_COUNT] = {
        [STOP] = {.fd = stop_fd, .events = POLLIN}, [OSC] = {.fd = osc_server_fd(osc), .events = POLLIN}};
    bool fading = false;
    while (!fading || !host_fade_is_over(host)) {
        if (poll(inputs, INPUT_COUNT, POLL_INTERVAL_MS) > 0 && inputs[STOP].revents) {
            inputs[STOP].fd = -1;
            fading = true;
            host_begin_fade(host);
        }
        osc_server_poll(osc);
        padloom_poll(synth);
        if (!host_poll(host))
            return fading;
    }
    return true;
}

static bool start_recording(void *recorder, const char *name, Fault *fault)
{
    return recorder_start(recorder, name, fault);
}

static bool stop_recording(void *recorder, const char *name, Fault *fault)
{
    (void)name, (void)fault;
    recorder_stop(recorder);
    return true;
}

static bool play(const SynthOptions *synth_options, const HostOptions *host_options, const char *osc_setting)
{
    PadloomSynth *synth = synth_options_new_synth(synth_options, PADLOOM_LIVE, (uint64_t)clock_now_ns());
    OscServer *osc = synth ? osc_server_open(synth, osc_setting) : NULL;
    Host *host = osc ? host_start(synth, host_options) : NULL;
    Recorder *recorder = host ? host_recorder(host) : NULL;
    OscCommand commands[] = {{"/record/start", true, start_recording, recorder, NULL},
                             {"/record/stop", false, stop_recording, recorder, NULL}};
    bool played = false;
    if (host) {
        for (size_t i = 0; i < COUNT_OF(commands); i++)
            osc_server_add_command(osc, &commands[i]);
        greet(synth, host);
        osc_server_greet(osc);
        played = serve(synth, host, osc);
        host_stop(host);
    }
    osc_server_close(osc);
    padloom_free(synth);
    return played;
}

static int run(int argc, char **argv)
{
    SynthOptions synth_options = {0};
    HostOptions host_options = {0};
    const char *osc_setting = NULL;
    int status = EXIT_USAGE;
    if (read_arguments(argc, argv, &synth_options, &host_options, &osc_setting))
        status =
            catch_signals() && play(&synth_options, &host_options, osc_setting) ? EXIT_SUCCESS : EXIT_FAILURE;
    synth_options_destroy(&synth_options);
    return status;
}

const Command play_command = {
    .name = "play",
    .summary = "Play live from a MIDI keyboard",
    .usage = "Usage: padloom [play] [OPTION]...\n\n"
             "Plays live until SIGINT (Ctrl-C) or SIGTERM.\n\n" SYNTH_OPTIONS_USAGE
             "  --audio OUTPUT     auto (default), jack, alsa, alsa:DEVICE or null\n"
             "  --midi INPUT       auto (default), jack, alsa or none\n"
             "  --osc WHERE        [ADDRESS:]PORT or off (default: " OSC_DEFAULT_ENDPOINT ")\n"
             "  --no-connect       connect neither the outputs nor any keyboard\n"
             "  --part-outputs N   give parts 1 to N, of 16, JACK ports of their own\n"
             "  --record FILE      record the output to a .wav or .flac file\n"
             "  --record-dir DIR   where recordings started over OSC go\n"
             "  --rate HZ          22050 to 192000 (default: 48000; JACK sets its own)\n"
             "  --block FRAMES     1 to 8192 (default: 256; JACK sets its own)\n\n"
             "'padloom devices' lists the outputs and keyboards.\n",
    .run = run,
};
