#include <errno.h>
#include <malloc.h>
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
#include "cli/play_options.h"
#include "cli/resume.h"
#include "devices/manager.h"
#include "devices/session/supervisor.h"
#include "service/osc/server.h"
#include "service/web/server.h"

enum { POLL_INTERVAL_MS = 4, TRIM_INTERVAL_S = 1, NAME_BYTES = 256 };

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

static void greet(PadloomSynth *synth, const DeviceManager *manager)
{
    char name[NAME_BYTES];
    Text patch = {0}, audio = {0}, midi = {0};
    if (padloom_get(synth, "patch/name", name, sizeof name) > 0)
        text_append(&patch, "\"%s\"", name);
    else
        text_append(&patch, "an unnamed patch");
    devices_describe_audio(manager, &audio);
    devices_describe_midi(manager, &midi);
    if (devices_is_waiting(manager))
        report_notice(NULL, NULL, 0, "Waiting for an output to play %s: %s. Ctrl-C stops.", patch.chars,
                      audio.chars);
    else
        report_notice(NULL, NULL, 0, "Playing %s through %s. Ctrl-C stops.", patch.chars, audio.chars);
    report(NULL, NULL, 0, "%s", midi.chars);
}

/* Patches and effects come and go in all sizes, and the allocator would keep the gaps that they leave. */
static void give_back_memory(double now_s, double *due_s)
{
#ifdef __GLIBC__
    if (now_s >= *due_s)
        malloc_trim(0);
#endif
    *due_s = now_s >= *due_s ? now_s + TRIM_INTERVAL_S : *due_s;
}

/* The control thread's loop. Returns false if a device went away. */
static bool serve(PadloomSynth *synth, DeviceManager *manager, OscServer *osc, WebServer *web, State *state,
                  Supervisor *supervisor)
{
    enum { STOP, OSC, INPUT_COUNT };
    struct pollfd inputs[INPUT_COUNT] = {
        [STOP] = {.fd = stop_fd, .events = POLLIN}, [OSC] = {.fd = osc_server_fd(osc), .events = POLLIN}};
    bool fading = false;
    double trim_due_s = 0;
    while (!fading || !devices_fade_is_over(manager)) {
        if (poll(inputs, INPUT_COUNT, POLL_INTERVAL_MS) > 0 && inputs[STOP].revents) {
            inputs[STOP].fd = -1;
            fading = true;
            devices_begin_fade(manager);
            supervisor_announce_stop(supervisor);
            state_hurry(state); /* A device that hangs must not cost the last edits. */
        }
        web_server_poll(web);
        osc_server_poll(osc);
        padloom_poll(synth);
        state_poll(state, clock_now_s());
        give_back_memory(clock_now_s(), &trim_due_s);
        supervisor_poll(supervisor, devices_is_healthy(manager), clock_now_s());
        if (!devices_poll(manager))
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

static bool play(const PlayOptions *options)
{
    State *state = NULL;
    PadloomSynth *synth = resume_synth(&options->synth, options->state_file, &state);
    OscServer *osc = synth ? osc_server_open(synth, options->osc) : NULL;
    WebServer *web = NULL;
    bool listens = osc && (!options->web || strcmp(options->web, "off") == 0 ||
                           (web = web_server_open(synth, osc_server_dispatcher(osc), options->web, state)));
    DeviceManager *manager = listens ? devices_start(synth, &options->devices) : NULL;
    Recorder *recorder = manager ? devices_recorder(manager) : NULL;
    OscCommand commands[] = {{"/record/start", true, start_recording, recorder, NULL},
                             {"/record/stop", false, stop_recording, recorder, NULL}};
    bool played = false;
    if (manager) {
        for (size_t i = 0; i < COUNT_OF(commands); i++)
            osc_dispatcher_add_command(osc_server_dispatcher(osc), &commands[i]);
        greet(synth, manager);
        osc_server_greet(osc);
        web_server_greet(web);
        Supervisor supervisor = supervisor_open();
        played = serve(synth, manager, osc, web, state, &supervisor);
        supervisor_close(&supervisor);
        devices_stop(manager);
    }
    state_close(state);
    web_server_close(web);
    osc_server_close(osc);
    padloom_free(synth);
    return played;
}

static int run(int argc, char **argv)
{
    PlayOptions options = {0};
    int status = play_options_read(&options, argc, argv);
    if (status == EXIT_SUCCESS && !(catch_signals() && play(&options)))
        status = EXIT_FAILURE;
    play_options_destroy(&options);
    return status;
}

const Command play_command = {
    .name = "play",
    .summary = "Play live from a MIDI keyboard",
    .usage = "Usage: padloom [play] [OPTION]...\n\n"
             "Plays live until SIGINT (Ctrl-C) or SIGTERM.\n\n" SYNTH_OPTIONS_USAGE
             "  --state FILE       keep the whole setup in this file, and start from it next time\n"
             "  --config FILE      read options from an INI file; flags go over it\n"
             "  --audio OUTPUT     auto (default), jack, alsa, alsa:DEVICE or null\n"
             "  --midi INPUT       auto (default), jack, alsa or none\n"
             "  --osc WHERE        [ADDRESS:]PORT or off (default: " OSC_DEFAULT_ENDPOINT ")\n"
             "  --web WHERE        [ADDRESS:]PORT or off (default): serve the front panel to a browser\n"
             "  --no-connect       connect neither the outputs nor any keyboard\n"
             "  --part-outputs N   give parts 1 to N, of 16, JACK ports of their own\n"
             "  --record FILE      record the output to a .wav or .flac file\n"
             "  --record-dir DIR   where recordings started over OSC go\n"
             "  --rate HZ          22050 to 192000 (default: 48000; JACK sets its own)\n"
             "  --block FRAMES     1 to 8192 (default: 256; JACK sets its own)\n\n"
             "'padloom devices' lists the outputs and keyboards.\n",
    .run = run,
};
