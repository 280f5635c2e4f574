#include "devices/alsa/cards.h"

#include <alsa/asoundlib.h>

#include "base/memory.h"

enum { MASK_BITS = 32 };

static CardKind classify(const snd_ctl_card_info_t *card, const snd_pcm_info_t *pcm)
{
    const char *driver = snd_ctl_card_info_get_driver(card);
    if (strcmp(driver, "USB-Audio") == 0)
        return CARD_USB;
    const char *names[] = {snd_ctl_card_info_get_id(card), snd_ctl_card_info_get_name(card),
                           snd_pcm_info_get_id(pcm)};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasestr(names[i], "hdmi"))
            return CARD_HDMI;
    return strcasestr(driver, "bcm2835") ? CARD_PI_JACK : CARD_OTHER;
}

static size_t list_card(snd_ctl_t *control, CardOutput *outputs, size_t count)
{
    snd_ctl_card_info_t *card = NULL;
    snd_pcm_info_t *pcm = NULL;
    snd_ctl_card_info_alloca(&card);
    snd_pcm_info_alloca(&pcm);
    if (snd_ctl_card_info(control, card) < 0 || strcmp(snd_ctl_card_info_get_driver(card), "Loopback") == 0)
        return count;
    int device = -1;
    while (count < MOST_CARD_OUTPUTS && snd_ctl_pcm_next_device(control, &device) == 0 && device >= 0) {
        snd_pcm_info_set_device(pcm, (unsigned)device);
        snd_pcm_info_set_subdevice(pcm, 0);
        snd_pcm_info_set_stream(pcm, SND_PCM_STREAM_PLAYBACK);
        if (snd_ctl_pcm_info(control, pcm) < 0)
            continue;
        CardOutput *output = &outputs[count++];
        *output = (CardOutput){.device = device, .kind = classify(card, pcm)};
        snprintf(output->id, sizeof output->id, "%s", snd_ctl_card_info_get_id(card));
    }
    return count;
}

static size_t list_numbered_card(int number, CardOutput *outputs, size_t count)
{
    char name[CARD_ID_BYTES];
    snprintf(name, sizeof name, "hw:%d", number);
    snd_ctl_t *control = NULL;
    if (snd_ctl_open(&control, name, SND_CTL_NONBLOCK) < 0)
        return count;
    count = list_card(control, outputs, count);
    snd_ctl_close(control);
    return count;
}

size_t alsa_cards_list(CardOutput outputs[MOST_CARD_OUTPUTS])
{
    size_t count = 0;
    for (int card = -1; snd_card_next(&card) == 0 && card >= 0;)
        count = list_numbered_card(card, outputs, count);
    return count;
}

bool alsa_cards_find(int number, CardOutput *output)
{
    CardOutput outputs[MOST_CARD_OUTPUTS];
    if (number < 0 || list_numbered_card(number, outputs, 0) == 0)
        return false;
    *output = outputs[0];
    return true;
}

/* A Pi's HDMI takes only IEC958 frames. The card's own default device makes them, which `plughw` cannot
 * before alsa-lib 1.2.12; but it reaches only the card's first output. */
Text alsa_cards_converter(const CardOutput *output)
{
    Text name = {0};
    if (output->device == 0)
        text_append(&name, "sysdefault:CARD=%s", output->id);
    else
        text_append(&name, "plughw:CARD=%s,DEV=%d", output->id, output->device);
    return name;
}

uint32_t alsa_cards_present(void)
{
    uint32_t mask = 0;
    for (int card = -1; snd_card_next(&card) == 0 && card >= 0;)
        mask |= 1U << card % MASK_BITS;
    return mask;
}
