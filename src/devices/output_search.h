/* Opens the best audio output that the options allow. Control thread. */
#pragma once

#include "devices/alsa/cards.h"
#include "devices/jack/link.h"
#include "devices/options.h"

/* Best first. RANK_NAMED is the device that was asked for, or ALSA's default. */
enum { RANK_JACK, RANK_NAMED, RANK_FIRST_CARD, RANK_WORST = RANK_FIRST_CARD + CARD_KIND_COUNT - 1 };

typedef struct {
    AudioOutput *output; /* Not started. NULL if nothing was found. */
    JackLink *jack;      /* The same, if it is JACK. */
    int rank;
} FoundOutput;

FoundOutput output_search(const DeviceOptions *options, int worst_rank, Text *why);

/* The part of that which follows JACK. */
FoundOutput output_search_alsa(const DeviceOptions *options, int worst_rank, bool jack_is_running, Text *why);

/* The rate and block size that a device is asked for. */
AudioRequest output_request(const DeviceOptions *options);
