/* Where the sound goes, or what is in its way. */
#include <string.h>

#include "devices/doctor/cards.h"
#include "devices/doctor/checkup.h"

static const char topic[] = "Output", card_topic[] = "Sound card";

static bool is_server(Process process)
{
    return process_is_jack(process) || strcmp(process.name, "pipewire") == 0 ||
           strcmp(process.name, "pulseaudio") == 0;
}

static bool is_ours(const Checkup *checkup, const Card *card)
{
    return card->holder.id && card->holder.id == checkup->instrument.id;
}

static bool is_hdmi(const Card *card)
{
    return strcasestr(card->id, "hdmi") || strcasestr(card->name, "hdmi");
}

static Text flag_for(const Card *card)
{
    Text flag = {0};
    text_append(&flag, "--audio alsa:%s:CARD=%s", is_hdmi(card) ? "sysdefault" : "hw", card->id);
    return flag;
}

static void remedy_by_pipewire_alsa(Finding *finding)
{
    finding_remedy(finding, "Install the link from ALSA to PipeWire, and play with '--audio auto':",
                   "sudo apt install pipewire-alsa");
}

static void remedy_by_pulse_alsa(Finding *finding)
{
    finding_remedy(finding, "Install the link from ALSA to PulseAudio, and play with '--audio auto':",
                   "sudo apt install libasound2-plugins");
}

/* False if nothing is known to be in the way. */
static bool explain_card(const Checkup *checkup, Finding *finding, const Card *card)
{
    if (card->is_denied) {
        text_append(&finding->text, " You have no permission to use %s.", card->name);
        remedy_by_audio_group(finding);
        return true;
    }
    if (!card->holder.id || is_ours(checkup, card))
        return false;
    text_append(&finding->text, " %s is in use by %s.", card->name, process_describe(card->holder).chars);
    if (!is_server(card->holder))
        remedy_by_ending(finding, card->holder);
    else if (checkup->devices.audio == AUDIO_ALSA)
        finding_remedy(finding, "Play through that sound server:", "--audio auto");
    else if (strcmp(card->holder.name, "pipewire") == 0)
        remedy_by_pipewire_alsa(finding);
    else if (strcmp(card->holder.name, "pulseaudio") == 0)
        remedy_by_pulse_alsa(finding);
    else
        remedy_by_starting_jack(finding, &checkup->servers);
    return true;
}

static bool explain_named_card(const Checkup *checkup, Finding *finding, const Cards *cards, const char *id)
{
    const Card *card = cards_lookup(cards, id);
    if (card)
        return explain_card(checkup, finding, card);
    text_append(&finding->text, " The card '%s' is not plugged in.", id);
    if (cards->count > 0)
        finding_remedy(finding, "Plug it in, or play through another:", "%s", flag_for(cards->items).chars);
    else
        finding_remedy(finding, "Plug it in, and switch it on.", NULL);
    return true;
}

static void explain_default(const Checkup *checkup, Finding *finding, const Cards *cards)
{
    for (int i = 0; i < cards->count; i++)
        if (explain_card(checkup, finding, &cards->items[i]))
            return;
    if (checkup->servers.pipewire.id) {
        remedy_by_pipewire_alsa(finding);
    } else if (checkup->servers.pulseaudio.id) {
        remedy_by_pulse_alsa(finding);
    } else if (cards->count == 0) {
        text_append(&finding->text, " No sound card was found.");
        finding_remedy(finding,
                       "Plug one in. A Raspberry Pi's DAC board needs its dtoverlay line in "
                       "/boot/firmware/config.txt, and the headphone socket needs 'dtparam=audio=on'.",
                       NULL);
    } else {
        finding_remedy(finding, "Name the card to play through:", "%s", flag_for(cards->items).chars);
    }
}

static void explain_failure(Checkup *checkup, const Cards *cards)
{
    static const bool has_jack = HAS_JACK, has_alsa = HAS_ALSA;
    const DeviceOptions *devices = &checkup->devices;
    const char *device = devices->alsa_device.chars;
    Finding *finding = findings_add(&checkup->findings, PADLOOM_ERROR, topic, "There is no output: %.300s.",
                                    checkup->output.description.chars);
    bool needs_jack = devices->audio == AUDIO_JACK || devices->part_outputs;
    Text id = card_in_device_name(device);
    if (needs_jack ? !has_jack : !has_alsa && (devices->audio == AUDIO_ALSA || !has_jack))
        remedy_by_building(finding);
    else if (needs_jack || !has_alsa)
        remedy_by_starting_jack(finding, &checkup->servers);
    else if (!*device || strcmp(device, "default") == 0)
        explain_default(checkup, finding, cards);
    else if (!*id.chars || !explain_named_card(checkup, finding, cards, id.chars))
        finding_remedy(finding, "Give '--audio' one of the outputs that this lists:", "padloom devices");
}

static void describe_success(Checkup *checkup)
{
    const DeviceOptions *devices = &checkup->devices;
    Findings *findings = &checkup->findings;
    if (devices->audio == AUDIO_NULL) {
        finding_remedy(findings_add(findings, devices->record_file ? PADLOOM_WARNING : PADLOOM_ERROR, topic,
                                    "The output is 'null', which throws the sound away."),
                       "Choose a real output:", "--audio auto");
        return;
    }
    findings_add(findings, PADLOOM_NOTICE, topic, "The sound goes to %s.", checkup->output.description.chars);
    if (checkup->output.is_jack && !checkup->output.has_speakers)
        finding_remedy(findings_add(findings, devices->no_connect ? PADLOOM_WARNING : PADLOOM_ERROR, topic,
                                    "JACK gives Padloom no way to the speakers."),
                       "Give JACK a card that can play, and connect Padloom in a patchbay or with:",
                       "jack_connect %s:out_l system:playback_1; jack_connect %s:out_r system:playback_2",
                       client_name_of(devices), client_name_of(devices));
}

/* A sound server may be playing through another card, so what is wrong with one of its cards is only advice.
 * The usual controls belong to a card's first device. */
static void check_card(Checkup *checkup, const Card *card, const Card *named)
{
    Findings *findings = &checkup->findings;
    const Servers *servers = &checkup->servers;
    bool is_used = is_ours(checkup, card) || (checkup->output.is_jack && process_is_jack(card->holder)) ||
                   (card == named && checkup->output.outcome == OUTPUT_OPEN);
    bool may_be_used = !named && (is_server(card->holder) || servers->pipewire.id || servers->pulseaudio.id);
    Finding *finding = findings_add(findings, PADLOOM_NOTICE, card_topic, "Card %d is %s (%s).", card->number,
                                    card->name, card->id);
    if (is_used)
        text_append(&finding->text, " Padloom plays through it.");
    else if (card->holder.id && (named || is_server(card->holder)))
        text_append(&finding->text, " It is in use by %s.", process_describe(card->holder).chars);
    else if (!named && checkup->output.outcome == OUTPUT_OPEN && explain_card(checkup, finding, card))
        finding->severity = PADLOOM_WARNING;
    if (is_used && !named && is_hdmi(card))
        finding_remedy(
            findings_add(findings, PADLOOM_WARNING, card_topic,
                         "The sound goes to HDMI, so only a screen with speakers will play it."),
            "To use another card, give '--audio' one of the outputs that this lists:", "padloom devices");
    if ((is_used || may_be_used) && card->device == 0)
        check_mixer(findings, card, is_used ? PADLOOM_ERROR : PADLOOM_WARNING);
}

void check_output(Checkup *checkup)
{
    Findings *findings = &checkup->findings;
    Cards cards;
    cards_find(&cards);
    if (checkup->output.outcome == OUTPUT_OPEN)
        describe_success(checkup);
    else if (checkup->output.outcome == OUTPUT_FAILED)
        explain_failure(checkup, &cards);
    else
        findings_add(findings, PADLOOM_NOTICE, topic, "The output was not tried, as %s.",
                     checkup->output.description.chars);
    if (checkup->is_output_chosen &&
        (checkup->output.outcome == OUTPUT_FAILED || checkup->devices.audio == AUDIO_NULL))
        finding_remedy(findings_add(findings, PADLOOM_WARNING, topic,
                                    "The output '%s' was chosen on the panel, and overrides '--audio'.",
                                    options_output_name(&checkup->devices).chars),
                       "Choose another in Mixer > Devices, or give '--audio' a new value.", NULL);
    if (checkup->devices.no_connect)
        finding_remedy(findings_add(findings, PADLOOM_WARNING, topic,
                                    "Padloom connects neither JACK's speakers nor any keyboard by itself."),
                       "Connect them in a patchbay or a session manager, or leave out '--no-connect'.", NULL);
    const Card *named = cards_lookup(&cards, card_in_device_name(checkup->devices.alsa_device.chars).chars);
    for (int i = 0; i < cards.count; i++)
        check_card(checkup, &cards.items[i], named);
}
