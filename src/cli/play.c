#include <malloc.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/report.h"
#include "cli/commands.h"
#include "cli/play_options.h"
#include "cli/resume.h"
#include "devices/manager.h"
#include "devices/session/supervisor.h"
#include "padloom/service.h"

enum { POLL_INTERVAL_MS = 4, TRIM_INTERVAL_S = 1, NAME_BYTES = 256 };

#define USUAL_OSC_ADDRESS "127.0.0.1:7770"

static atomic_bool must_stop;

/* A second signal works even while a device or the disk hangs. */
static void request_stop(int signal_number)
{
    (void)signal_number;
    if (atomic_exchange(&must_stop, true))
        _exit(EXIT_SUCCESS);
}

static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* libjack writes to a server that may have gone. */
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
static bool serve(PadloomService *service, PadloomState *state, DeviceManager *manager,
                  Supervisor *supervisor)
{
    bool fading = false;
    double trim_due_s = 0;
    while (!fading || !devices_fade_is_over(manager)) {
        if (!fading && atomic_load(&must_stop)) {
            fading = true;
            devices_begin_fade(manager);
            supervisor_announce_stop(supervisor);
            padloom_state_hurry(state); /* A device that hangs must not cost the last edits. */
        }
        padloom_service_poll(service, POLL_INTERVAL_MS);
        give_back_memory(clock_now_s(), &trim_due_s);
        supervisor_poll(supervisor, devices_is_healthy(manager), clock_now_s());
        if (!devices_poll(manager))
            return fading;
    }
    return true;
}

/* These two are given the manager's place, which is empty once the devices have stopped. */
static bool start_recording(void *user, const char *name, char *why, size_t why_size)
{
    DeviceManager *const *manager = user;
    Fault fault = {"Padloom is stopping"};
    bool is_started = *manager && recorder_start(devices_recorder(*manager), name, &fault);
    snprintf(why, why_size, "%s", fault.text);
    return is_started;
}

static void stop_recording(void *user)
{
    DeviceManager *const *manager = user;
    if (*manager)
        recorder_stop(devices_recorder(*manager));
}

static bool play(const PlayOptions *options)
{
    PadloomState *state = NULL;
    DeviceManager *manager = NULL;
    PadloomSynth *synth = resume_synth(&options->synth, options->state_file, &state);
    PadloomServiceOptions serving = {
        .size = sizeof serving,
        .osc = options->osc ? options->osc : USUAL_OSC_ADDRESS,
        .is_osc_optional = !options->osc,
        .panel = options->web,
        .state = state,
        .devices = &(PadloomDevices){sizeof(PadloomDevices), &manager, start_recording, stop_recording}};
    PadloomService *service = synth ? padloom_service_start(synth, &serving) : NULL;
    manager = service ? devices_start(synth, &options->devices) : NULL;
    bool played = false;
    if (manager) {
        greet(synth, manager);
        padloom_service_announce(service);
        if (!options->osc && padloom_service_osc_address(service, NULL, 0) == 0)
            report_notice(NULL, NULL, 0, "--osc chooses another port.");
        Supervisor supervisor = supervisor_open();
        played = serve(service, state, manager, &supervisor);
        supervisor_close(&supervisor);
        devices_stop(manager);
        manager = NULL;
    }
    padloom_service_stop(service);
    padloom_state_close(state);
    padloom_free(synth);
    return played;
}

static int run(int argc, char **argv)
{
    PlayOptions options = {0};
    int status = play_options_read(&options, argc, argv);
    if (status == EXIT_SUCCESS) {
        catch_signals();
        status = play(&options) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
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
             "  --osc WHERE        [ADDRESS:]PORT or off (default: " USUAL_OSC_ADDRESS ")\n"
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
