/* Takes the place of this folder in a build without ALSA. There is no card, and nothing opens. */
#include "devices/alsa/cards.h"
#include "devices/alsa/library.h"
#include "devices/alsa/midi.h"
#include "devices/alsa/output.h"

static const char missing[] = "this build has no ALSA";

AudioOutput *alsa_output_open(const AudioRequest *request, Text *why)
{
    (void)request;
    text_append(why, missing);
    return NULL;
}

AlsaMidi *alsa_midi_open(const char *name, Text *why)
{
    (void)name;
    text_append(why, missing);
    return NULL;
}

void alsa_forget_configuration(void)
{
}

void alsa_visit_devices(void (*visit)(void *user, const char *name, const char *description), void *user)
{
    (void)visit, (void)user;
}

size_t alsa_cards_list(CardOutput outputs[MOST_CARD_OUTPUTS])
{
    (void)outputs;
    return 0;
}

Text alsa_cards_converter(const CardOutput *output)
{
    (void)output;
    return (Text){0};
}

uint32_t alsa_cards_present(void)
{
    return 0;
}

void alsa_midi_close(AlsaMidi *sequencer)
{
    (void)sequencer;
}

bool alsa_midi_start(AlsaMidi *sequencer, MidiQueue *queue, Text *why)
{
    (void)sequencer, (void)queue, (void)why;
    return false;
}

void alsa_midi_connect_keyboards(AlsaMidi *sequencer, const NameList *off, Text *names)
{
    (void)sequencer, (void)off, (void)names;
}

void alsa_midi_disconnect_keyboards(AlsaMidi *sequencer)
{
    (void)sequencer;
}

int alsa_midi_client_number(AlsaMidi *sequencer)
{
    (void)sequencer;
    return -1;
}

void alsa_midi_visit_sources(AlsaMidi *sequencer, void (*visit)(void *user, const AlsaMidiSource *source),
                             void *user)
{
    (void)sequencer, (void)visit, (void)user;
}
