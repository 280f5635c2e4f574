/* The machine's own sound cards, for when ALSA's default device is of no use. Control thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/text.h"

/* The likeliest to have a speaker on it first. An I2S board is CARD_OTHER. */
typedef enum { CARD_USB, CARD_OTHER, CARD_PI_JACK, CARD_HDMI, CARD_KIND_COUNT } CardKind;

enum { MOST_CARD_OUTPUTS = 64, CARD_ID_BYTES = 32 };

typedef struct {
    char id[CARD_ID_BYTES];
    int device;
    CardKind kind;
} CardOutput;

/* Finds the playback devices without opening them, and returns their number. */
size_t alsa_cards_list(CardOutput outputs[MOST_CARD_OUTPUTS]);

/* The first playback device of the card with this number. */
bool alsa_cards_find(int number, CardOutput *output);

/* The name of an ALSA device that converts samples for this output. */
Text alsa_cards_converter(const CardOutput *output);

/* A bit for each card that is plugged in. */
uint32_t alsa_cards_present(void);
