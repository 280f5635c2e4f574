/* Whether notes can arrive. */
#include <errno.h>
#include <unistd.h>

#include "devices/doctor/checkup.h"

static const char topic[] = "Keyboard";

typedef struct {
    Checkup *checkup;
    int count, heard_count;
} Tally;

static void explain_no_input(Checkup *checkup)
{
    static const bool has_jack = HAS_JACK, has_alsa = HAS_ALSA;
    MidiChoice midi = checkup->devices.midi;
    Finding *finding = findings_add(&checkup->findings, PADLOOM_ERROR, topic, "No MIDI can arrive:");
    if (midi == MIDI_JACK ? !has_jack : !has_alsa && (midi == MIDI_ALSA || !has_jack)) {
        text_append(&finding->text, " this build has no %s.", midi == MIDI_JACK ? "JACK" : "ALSA");
        remedy_by_building(finding);
    } else if (midi == MIDI_JACK && checkup->devices.audio == AUDIO_AUTO && !checkup->servers.jack.id) {
        text_append(&finding->text, " Padloom listens only to JACK, and cannot reach a JACK server.");
        finding_remedy(finding, "Start JACK, or listen to any keyboard with:", "--midi auto");
    } else if (midi == MIDI_JACK || !has_alsa) {
        text_append(&finding->text, " Padloom cannot reach a JACK server.");
        remedy_by_starting_jack(finding, &checkup->servers);
    } else if (access(system_path("/dev/snd/seq").chars, R_OK | W_OK) != 0 && errno != ENOENT) {
        text_append(&finding->text, " you have no permission to use the ALSA sequencer.");
        remedy_by_audio_group(finding);
    } else {
        text_append(&finding->text, " the ALSA sequencer is missing.");
        finding_remedy(finding, "Load its driver:", "sudo modprobe snd-seq");
    }
    /* The server that the doctor will not start may well bring it. */
    if (checkup->servers.dormant && midi == MIDI_JACK && has_jack)
        finding->severity = PADLOOM_WARNING;
}

static void count_keyboard(void *user, const char *name)
{
    Tally *tally = user;
    tally->count++;
    tally->heard_count += !name_list_has(&tally->checkup->devices.keyboards_off, name);
}

static void name_keyboard(void *user, const char *name)
{
    const Tally *tally = user;
    Findings *findings = &tally->checkup->findings;
    if (name_list_has(&tally->checkup->devices.keyboards_off, name))
        finding_remedy(findings_add(findings, tally->heard_count ? PADLOOM_WARNING : PADLOOM_ERROR, topic,
                                    "%s is switched off in Padloom.", name),
                       "Switch it on in the panel's Mixer > Devices.", NULL);
    else
        findings_add(findings, PADLOOM_NOTICE, topic, "%s is plugged in.", name);
}

/* The sequencer cannot read a keyboard whose own device file is open. JACK passes on what it reads there. */
static void check_raw_devices(Checkup *checkup)
{
    Process holder = process_holding("/dev/snd/midiC*");
    if (holder.id && !(checkup->midi.has_jack && process_is_jack(holder)))
        remedy_by_ending(findings_add(&checkup->findings, PADLOOM_WARNING, topic,
                                      "%s has a MIDI device to itself, so Padloom may not hear that one.",
                                      process_describe(holder).chars),
                         holder);
}

void check_keyboards(Checkup *checkup)
{
    Findings *findings = &checkup->findings;
    if (checkup->devices.midi == MIDI_NONE) {
        finding_remedy(findings_add(findings, PADLOOM_WARNING, topic,
                                    "MIDI input is off, so only the panel and OSC can play."),
                       "To play from a keyboard, use:", "--midi auto");
        return;
    }
    if (!checkup->midi.has_sequencer && !checkup->midi.has_jack) {
        explain_no_input(checkup);
        return;
    }
    Tally tally = {.checkup = checkup};
    name_list_visit(&checkup->midi.keyboards, count_keyboard, &tally);
    name_list_visit(&checkup->midi.keyboards, name_keyboard, &tally);
    if (tally.count == 0 && !checkup->devices.no_connect) {
        Finding *finding = findings_add(findings, PADLOOM_WARNING, topic, "No keyboard was found.");
        if (checkup->midi.has_sequencer)
            finding_remedy(finding, "Plug one in and switch it on. If it is, try another USB cable.", NULL);
        else
            finding_remedy(finding, "Plug one in. If it is, JACK needs a bridge to see it:", "a2jmidid -e");
    }
    check_raw_devices(checkup);
}
