#include "devices/output_search.h"

#include "devices/alsa/library.h"
#include "devices/alsa/output.h"
#include "devices/null_output.h"
#include "devices/server_sockets.h"

enum { PREFERRED_RATE_HZ = 48000, PREFERRED_BLOCK_FRAMES = 256 };

AudioRequest output_request(const DeviceOptions *options)
{
    return (AudioRequest){
        .device = options->alsa_device.chars[0] ? options->alsa_device.chars : "default",
        .rate_hz = options->rate_hz ? options->rate_hz : PREFERRED_RATE_HZ,
        .block_frames = options->block_frames ? options->block_frames : PREFERRED_BLOCK_FRAMES,
    };
}

static FoundOutput open_jack(const DeviceOptions *options, bool *is_running, Text *why)
{
    bool has_midi = options->midi == MIDI_AUTO || options->midi == MIDI_JACK;
    JackLink *link = jack_link_open(client_name_of(options), true, has_midi, options->part_outputs, why);
    *is_running = link != NULL;
    if (!link)
        return (FoundOutput){0};
    AudioOutput *output = jack_link_output(link);
    if (output->rate_hz >= PADLOOM_MIN_RATE_HZ && output->rate_hz <= PADLOOM_MAX_RATE_HZ)
        return (FoundOutput){output, link, RANK_JACK};
    text_append(why, "JACK runs at %u Hz, not from %d to %d Hz", output->rate_hz, PADLOOM_MIN_RATE_HZ,
                PADLOOM_MAX_RATE_HZ);
    output->close(output);
    return (FoundOutput){0};
}

/* The cause is the converter's, since a card's own refusal of a format is no obstacle. */
static AudioOutput *open_card(const CardOutput *card, AudioRequest request, Text *why)
{
    Text direct = {0}, converter = alsa_cards_converter(card), ignored = {0};
    text_append(&direct, "hw:CARD=%s,DEV=%d", card->id, card->device);
    request.device = direct.chars;
    AudioOutput *output = alsa_output_open(&request, &ignored);
    request.device = converter.chars;
    return output ? output : alsa_output_open(&request, why);
}

static FoundOutput open_best_card(const DeviceOptions *options, int worst_rank, Text *why)
{
    CardOutput cards[MOST_CARD_OUTPUTS];
    size_t count = alsa_cards_list(cards);
    bool has_explained = false;
    for (int rank = RANK_FIRST_CARD; rank <= worst_rank; rank++) {
        for (const CardOutput *card = cards; card < cards + count; card++) {
            if (RANK_FIRST_CARD + (int)card->kind != rank)
                continue;
            Text cause = {0};
            AudioOutput *output = open_card(card, output_request(options), &cause);
            if (output)
                return (FoundOutput){output, NULL, rank};
            if (!has_explained)
                text_append(why, ", and %s", cause.chars);
            has_explained = true;
        }
    }
    return (FoundOutput){0};
}

FoundOutput output_search_alsa(const DeviceOptions *options, int worst_rank, bool jack_is_running, Text *why)
{
    AudioRequest request = output_request(options);
    alsa_forget_configuration();
    FoundOutput named = {alsa_output_open(&request, why), NULL, RANK_NAMED};
    if (named.output || options->audio == AUDIO_ALSA || jack_is_running)
        return named;
    if (!sound_server_of_socket("/run"))
        return open_best_card(options, worst_rank, why);
    text_append(why, ", and the cards are left to PipeWire or PulseAudio");
    return (FoundOutput){0};
}

FoundOutput output_search(const DeviceOptions *options, int worst_rank, Text *why)
{
    AudioRequest request = output_request(options);
    if (options->audio == AUDIO_NULL)
        return (FoundOutput){null_output_open(&request, why), NULL, RANK_NAMED};

    bool jack_is_running = false;
    if (options->audio != AUDIO_ALSA) {
        if (options->audio == AUDIO_AUTO && options->part_outputs)
            text_append(why, "part outputs need JACK, and ");
        FoundOutput found = open_jack(options, &jack_is_running, why);
        if (found.output || options->audio == AUDIO_JACK || options->part_outputs || worst_rank == RANK_JACK)
            return found;
        text_append(why, ", and ");
    }

    return output_search_alsa(options, worst_rank, jack_is_running, why);
}
