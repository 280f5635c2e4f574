#include <malloc.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/report.h"
#include "cli/commands.h"
#include "cli/doctor.h"
#include "cli/pairing.h"
#include "cli/play_options.h"
#include "cli/project.h"
#include "cli/resume.h"
#include "cli/window.h"
#include "devices/chooser.h"
#include "devices/session/supervisor.h"
#include "devices/zeroconf/zeroconf.h"
#include "padloom/service.h"

enum { POLL_INTERVAL_MS = 4, TRIM_INTERVAL_S = 1, NAME_BYTES = 256 };

/* All that a run holds. What it lacks is NULL. */
typedef struct {
    const PlayOptions *options;
    PadloomSynth *synth;
    PadloomState *state;
    PadloomService *service;
    DeviceChooser chooser;
    DeviceManager *manager;
    ProgramWindow window;
    NsmClient *session;
    Project project;
    LiveDoctor doctor;
} Live;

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

/* JACK cannot rename a client, so it joins afresh. The recording that a flag began is not replaced. */
static void start_devices_as(Live *live, const char *name)
{
    DeviceOptions *options = &live->chooser.working;
    if (live->manager && strcmp(name, options->client_name) == 0)
        return;
    if (live->manager) {
        devices_stop(live->manager);
        options->record_file = NULL;
    }
    snprintf(options->client_name, sizeof options->client_name, "%s", name);
    live->chooser.wanted = *options;
    live->manager = devices_start(live->synth, options);
    if (live->manager)
        greet(live->synth, live->manager);
}

/* Does one thing that the session manager asks, and returns which. */
static NsmVerb follow_session(Live *live, int wait_ms)
{
    const NsmRequest *request = nsm_next(live->session, wait_ms);
    if (request->verb == NSM_OPEN) {
        NsmResult result = project_open(&live->project, request->path);
        start_devices_as(live, request->client_name);
        nsm_answer(live->session, live->manager ? result : NSM_FAILED,
                   live->manager ? live->project.cause.text : "the audio device cannot be used");
    } else if (request->verb == NSM_SAVE) {
        nsm_answer(live->session, project_save(&live->project), live->project.cause.text);
    } else if (request->verb == NSM_SHOW) {
        program_window_show(&live->window);
        nsm_tell_shown(live->session, true);
    } else if (request->verb == NSM_HIDE) {
        program_window_hide(&live->window);
    }
    nsm_tell_shown(live->session, program_window_is_shown(&live->window));
    nsm_tell_dirty(live->session, live->project.is_dirty);
    return request->verb;
}

/* A session manager gives the name to play under, and keeps the connections itself. */
static void start_devices(Live *live)
{
    live->session = nsm_join();
    if (!live->session) {
        start_devices_as(live, "");
    } else if (project_init(&live->project, live->synth)) {
        live->chooser.working.no_connect = true;
        while (!atomic_load(&must_stop) && follow_session(live, POLL_INTERVAL_MS) != NSM_OPEN)
            padloom_service_poll(live->service, 0);
    }
}

/* The service cuts this short for its own work. A change of devices goes by the clock. */
static int longest_wait_ms(const Live *live, const Supervisor *supervisor, bool is_fading)
{
    if (is_fading || live->chooser.stage != CHOICE_SETTLED)
        return POLL_INTERVAL_MS;
    double feed_ms = supervisor->feed_interval_s * MS_PER_S;
    return feed_ms > 0 && feed_ms < MS_PER_S ? (int)feed_ms / 2 + 1 : MS_PER_S;
}

/* The control thread's loop. Returns false if a device went away. */
static bool serve(Live *live, Supervisor *supervisor)
{
    bool fading = false;
    double trim_due_s = 0;
    while (!fading || !devices_fade_is_over(live->manager)) {
        bool is_closed = program_window_poll(&live->window) && !live->session;
        if (!fading && (is_closed || atomic_load(&must_stop))) {
            fading = true;
            devices_begin_fade(live->manager);
            supervisor_announce_stop(supervisor);
            padloom_state_hurry(live->state); /* A device that hangs must not cost the last edits. */
        }
        padloom_service_poll_with(live->service, longest_wait_ms(live, supervisor, fading),
                                  fading ? -1 : nsm_fd(live->session));
        if (live->session && !fading && follow_session(live, 0) == NSM_OPEN && !live->manager)
            return false;
        give_back_memory(clock_now_s(), &trim_due_s);
        supervisor_poll(supervisor, devices_is_healthy(live->manager), clock_now_s());
        if (!devices_poll(live->manager) ||
            (!fading && !chooser_poll(&live->chooser, live->manager, live->service)))
            return fading;
    }
    return true;
}

static bool start_recording(void *user, const char *name, char *why, size_t why_size)
{
    const Live *live = user;
    Fault fault = {"Padloom is not playing"};
    bool is_started = live->manager && recorder_start(devices_recorder(live->manager), name, &fault);
    snprintf(why, why_size, "%s", fault.text);
    return is_started;
}

static void stop_recording(void *user)
{
    const Live *live = user;
    if (live->manager)
        recorder_stop(devices_recorder(live->manager));
}

static void list_devices(void *user, PadloomDeviceVisitor *visit, void *context)
{
    const Live *live = user;
    if (live->manager)
        chooser_list(&live->chooser, live->manager, visit, context);
}

static bool choose_device(void *user, const PadloomDevice *choice, char *why, size_t why_size)
{
    Live *live = user;
    Fault fault = {"Padloom is not playing"};
    bool is_taken = live->manager && chooser_choose(&live->chooser, live->manager, choice, &fault);
    snprintf(why, why_size, "%s", fault.text);
    return is_taken;
}

static void play_test_tone(void *user)
{
    const Live *live = user;
    if (live->manager)
        devices_play_test_tone(live->manager);
}

static bool diagnose(void *user, PadloomFindingVisitor *visit, void *context)
{
    Live *live = user;
    if (live->doctor.checkup)
        return live_doctor_collect(&live->doctor, visit, context);
    Checkup *checkup = live->manager ? checkup_new(live->options, &live->chooser, live->service) : NULL;
    if (checkup)
        live_doctor_begin(&live->doctor, checkup, live->manager);
    return !checkup;
}

static bool play_started(Live *live, const PlayOptions *options)
{
    padloom_service_announce(live->service);
    if (!options->osc && padloom_service_osc_address(live->service, NULL, 0) == 0)
        report_notice(NULL, NULL, 0, "--osc chooses another port.");
    pairing_show_code(live->service);
    if (options->has_window)
        program_window_show(&live->window);
    Supervisor supervisor = supervisor_open();
    Zeroconf *zeroconf = zeroconf_start(live->service);
    bool played = serve(live, &supervisor);
    zeroconf_stop(zeroconf);
    supervisor_close(&supervisor);
    return played;
}

static bool play(const PlayOptions *options)
{
    Live live = {.options = options};
    live.synth = resume_synth(&options->synth, options->state_file, &live.state);
    chooser_init(&live.chooser, live.synth, live.state, &options->devices);
    PadloomServiceOptions serving = {
        .size = sizeof serving,
        .osc = options->osc ? options->osc : USUAL_OSC_ADDRESS,
        .is_osc_optional = !options->osc,
        .oscquery = options->oscquery,
        .panel = options->web,
        .needs_token = !options->web || strcmp(options->web, "off") == 0, /* Only a window would open it. */
        .state = live.state,
        .record_folder = options->devices.record_folder,
        .devices = &(PadloomDevices){sizeof(PadloomDevices), &live, start_recording, stop_recording,
                                     list_devices, choose_device, play_test_tone, diagnose}};
    live.window.service = live.service = live.synth ? padloom_service_start(live.synth, &serving) : NULL;
    if (live.service)
        start_devices(&live);
    bool played = live.manager ? play_started(&live, options) : live.session && atomic_load(&must_stop);
    if (live.manager)
        devices_stop(live.manager);
    live.manager = NULL;
    program_window_hide(&live.window);
    nsm_leave(live.session);
    padloom_service_stop(live.service);
    live_doctor_stop(&live.doctor);
    padloom_state_close(live.state);
    project_destroy(&live.project);
    padloom_free(live.synth);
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
             "  --state FILE       save the whole setup in this file, and restore it at the next start\n"
             "  --config FILE      read options from an INI file; flags override it\n"
             "  --audio OUTPUT     auto (default), jack, alsa, alsa:DEVICE or null\n"
             "  --midi INPUT       auto (default), jack, alsa or none\n"
             "  --osc WHERE        [ADDRESS:]PORT or off (default: " USUAL_OSC_ADDRESS ")\n"
             "  --oscquery WHERE   [ADDRESS:]PORT or off (default): describe the parameters to OSC apps\n"
             "  --web WHERE        [ADDRESS:]PORT or off (default): serve the front panel to a browser\n"
             "  --window           show the front panel in a window; closing it quits Padloom\n"
             "  --no-connect       do not connect the outputs or any keyboard automatically\n"
             "  --part-outputs N   give parts 1 to N (up to 16) their own JACK outputs\n"
             "  --record FILE      record the output to a .wav or .flac file\n"
             "  --record-dir DIR   the folder for recordings started over OSC or from the panel\n"
             "  --rate HZ          22050 to 192000 (default: 48000; JACK sets its own)\n"
             "  --block FRAMES     1 to 8192 (default: 256; JACK sets its own)\n\n"
             "'padloom devices' lists the outputs and keyboards.\n",
    .run = run,
};
