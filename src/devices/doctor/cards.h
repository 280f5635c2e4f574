/* The cards that can play, as /proc/asound shows them to any user. Any thread but the audio thread. */
#pragma once

#include "devices/doctor/findings.h"
#include "devices/doctor/system.h"

enum { MOST_CARDS = 32 };

typedef struct {
    int number;
    char id[32], name[80];
    int device;     /* the playback device that is held, or else the first */
    Process holder; /* of that device */
    bool is_denied; /* to this user */
} Card;

typedef struct {
    Card items[MOST_CARDS];
    int count;
} Cards;

void cards_find(Cards *cards);

bool cards_are_held_by(Process process);

/* The card in a name such as `hw:1,0` or `sysdefault:CARD=USB`, as it is written there; else empty. */
Text card_in_device_name(const char *device);

/* By ID or number. NULL if there is none. */
const Card *cards_lookup(const Cards *cards, const char *id);

/* mixer.c: adds a finding for each control that silences the card. */
void check_mixer(Findings *findings, const Card *card, PadloomSeverity severity);
