#include "devices/doctor/doctor.h"

#include <stdio.h>
#include <stdlib.h>

#include "devices/doctor/cards.h"
#include "devices/jack/listing.h"
#include "devices/output_search.h"
#include "devices/server_sockets.h"

static void run_checks(Checkup *checkup)
{
    check_servers(checkup);
    check_output(checkup);
    check_keyboards(checkup);
    check_machine(checkup);
    check_ports(checkup);
    check_files(checkup);
}

/* ALSA's plug-ins for these would start one. PulseAudio's library never does once it is given an address. */
static void forbid_starting_servers(const Servers *servers)
{
    setenv("JACK_NO_START_SERVER", "1", true);
    if (!servers->pipewire.id && !servers->pulseaudio.id)
        setenv("PULSE_SERVER", "unix:/dev/null", false);
}

static void add_keyboard(void *names, const AlsaMidiSource *source)
{
    if (source->is_hardware && !source->is_duplicate)
        name_list_add(names, source->name);
}

/* The inputs are those that midi_input.c would open. */
static void try_midi(Checkup *checkup, const JackSummary *jack)
{
    MidiChoice choice = checkup->devices.midi;
    MidiFacts *midi = &checkup->midi;
    AlsaMidi *sequencer =
        choice == MIDI_AUTO || choice == MIDI_ALSA ? alsa_midi_open("padloom-doctor", &(Text){0}) : NULL;
    bool is_jack_audio = checkup->devices.audio == AUDIO_AUTO || checkup->devices.audio == AUDIO_JACK;
    midi->has_sequencer = sequencer != NULL;
    midi->has_jack =
        jack->is_running && (choice == MIDI_JACK || (choice == MIDI_AUTO && (is_jack_audio || !sequencer)));
    if (midi->has_jack)
        midi->keyboards = jack->keyboards;
    if (sequencer && !(midi->has_jack && jack->has_bridge))
        alsa_midi_visit_sources(sequencer, add_keyboard, &midi->keyboards);
    alsa_midi_close(sequencer);
}

/* Only a card that is named outright is sure not to lead to a server. */
static bool may_start_server(const Checkup *checkup, const JackSummary *jack)
{
    const DeviceOptions *devices = &checkup->devices;
    if (!checkup->servers.dormant || devices->audio == AUDIO_NULL)
        return false;
    if (devices->audio == AUDIO_ALSA)
        return !*card_in_device_name(devices->alsa_device.chars).chars;
    return devices->audio == AUDIO_AUTO ? !jack->is_running : jack_listing_is_pipewire();
}

/* JACK's own library makes files in /dev/shm even when it finds no server, and PipeWire's may start one. */
static bool may_ask_jack(const Servers *servers)
{
    static const bool has_jack = HAS_JACK;
    if (jack_listing_is_pipewire())
        return !servers->dormant;
    return !has_jack || servers->jack.id || jack_socket_exists() || getenv("JACK_PROMISCUOUS_SERVER");
}

static FoundOutput open_output(const Checkup *checkup, Text *why)
{
    DeviceOptions options = checkup->devices;
    options.midi = MIDI_NONE;
    snprintf(options.client_name, sizeof options.client_name, "padloom-doctor");
    if (options.audio == AUDIO_ALSA || options.audio == AUDIO_NULL || may_ask_jack(&checkup->servers))
        return output_search(&options, RANK_WORST, why);
    text_append(why, "%sno JACK server is running",
                options.part_outputs ? "part outputs need JACK, and " : "");
    if (options.audio == AUDIO_JACK || options.part_outputs)
        return (FoundOutput){0};
    text_append(why, ", and ");
    return output_search_alsa(&options, RANK_WORST, false, why);
}

static AudioOutput *try_output(Checkup *checkup, const JackSummary *jack, bool is_playing_elsewhere)
{
    OutputFacts *facts = &checkup->output;
    if ((is_playing_elsewhere && cards_are_held_by(checkup->instrument)) || may_start_server(checkup, jack)) {
        facts->outcome = OUTPUT_NOT_TRIED;
        if (may_start_server(checkup, jack))
            text_append(&facts->description, "that would start %s", checkup->servers.dormant);
        else
            text_append(&facts->description, "the running Padloom has it open");
        return NULL;
    }
    FoundOutput found = open_output(checkup, &facts->description);
    if (!found.output)
        return NULL;
    *facts = (OutputFacts){OUTPUT_OPEN, found.jack != NULL, jack->has_speakers, found.output->description};
    text_append(&facts->description, " at %u Hz, %u frames a block", found.output->rate_hz,
                found.output->block_frames);
    return found.output;
}

/* The output stays open during the checks, so that the kernel tells which card it leads to. */
void doctor_examine(Checkup *checkup)
{
    Process player = state_holder(checkup->state_file);
    checkup->instrument = player.id ? player : process_self();
    if (player.id)
        finding_remedy(findings_add(&checkup->findings, PADLOOM_WARNING, "Padloom",
                                    "It is already playing with this state (process %d), so this report is "
                                    "about that one.",
                                    player.id),
                       "To start another, give it a state of its own.", NULL);
    checkup->servers = servers_find();
    forbid_starting_servers(&checkup->servers);
    JackSummary jack = {0};
    if (may_ask_jack(&checkup->servers))
        jack_listing_summarize(&jack);
    try_midi(checkup, &jack);
    AudioOutput *output = try_output(checkup, &jack, player.id != 0);
    run_checks(checkup);
    if (output)
        output->close(output);
}

static void examine_live(void *user)
{
    LiveDoctor *doctor = user;
    doctor->checkup->instrument = process_self();
    doctor->checkup->servers = servers_find();
    run_checks(doctor->checkup);
    atomic_store(&doctor->is_done, true);
}

void live_doctor_begin(LiveDoctor *doctor, Checkup *checkup, const DeviceManager *manager)
{
    OutputStatus status = devices_output_status(manager);
    checkup->is_live = true;
    checkup->output = (OutputFacts){.outcome = devices_is_waiting(manager) ? OUTPUT_FAILED : OUTPUT_OPEN,
                                    .is_jack = status.is_jack};
    devices_describe_audio(manager, &checkup->output.description);
    Connections connections = devices_connections(manager);
    checkup->output.has_speakers = connections.has_speakers;
    checkup->midi.has_sequencer = connections.has_sequencer;
    checkup->midi.has_jack = connections.has_jack_midi;
    devices_list_keyboards(manager, &checkup->midi.keyboards);
    doctor->checkup = checkup;
    if (worker_start(&doctor->worker, "padloom-doctor", PRIORITY_NORMAL, examine_live, doctor))
        return;
    finding_remedy(findings_add(&checkup->findings, PADLOOM_WARNING, "Computer",
                                "The computer is too short of memory to run the checks."),
                   "Close other programs, and try again.", NULL);
    atomic_store(&doctor->is_done, true);
}

bool live_doctor_collect(LiveDoctor *doctor, PadloomFindingVisitor *visit, void *context)
{
    if (!atomic_exchange(&doctor->is_done, false))
        return false;
    findings_visit(&doctor->checkup->findings, visit, context);
    live_doctor_stop(doctor);
    return true;
}

void live_doctor_stop(LiveDoctor *doctor)
{
    worker_stop(&doctor->worker);
    free(doctor->checkup);
    doctor->checkup = NULL;
}
