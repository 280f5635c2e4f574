#include "devices/doctor/cards.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The path ends in pcmNp/subM/status. */
static bool read_stream(void *user, const char *path)
{
    Card *card = user;
    size_t folder_length = strlen(system_path("/proc/asound/card%d/pcm", card->number).chars);
    Text owner = system_read(path, "owner_pid");
    const char *colon = strchr(owner.chars, ':');
    if (colon || card->device < 0)
        card->device = (int)strtol(path + folder_length, NULL, 10);
    if (colon)
        card->holder = process_of((int)strtol(colon + 1, NULL, 10));
    return !colon;
}

/* A card's first line is ` 1 [USB            ]: USB-Audio - Scarlett 2i2`. */
static bool read_card(int number, Card *card)
{
    char key[16];
    snprintf(key, sizeof key, "%2d [", number);
    Text line = system_read(system_path("/proc/asound/cards").chars, key);
    const char *name = strstr(line.chars, " - ");
    if (!name)
        return false;
    *card = (Card){.number = number, .device = -1};
    snprintf(card->id, sizeof card->id, "%.*s", (int)strcspn(line.chars, " ]"), line.chars);
    snprintf(card->name, sizeof card->name, "%.79s", name + strlen(" - "));
    system_visit(system_path("/proc/asound/card%d/pcm*p/sub*/status", number).chars, read_stream, card);
    if (card->device < 0)
        return false;
    SystemPath file = system_path("/dev/snd/pcmC%dD%dp", number, card->device);
    card->is_denied = access(file.chars, R_OK | W_OK) != 0 && errno != ENOENT;
    return true;
}

void cards_find(Cards *cards)
{
    cards->count = 0;
    for (int number = 0; number < MOST_CARDS; number++)
        cards->count += read_card(number, &cards->items[cards->count]);
}

Text card_in_device_name(const char *device)
{
    const char *key = strstr(device, "CARD=") ? strstr(device, "CARD=") : strstr(device, "hw:");
    Text id = {0};
    if (key) {
        const char *start = key + strcspn(key, "=:") + 1;
        text_append(&id, "%.*s", (int)strcspn(start, ","), start);
    }
    return id;
}

const Card *cards_lookup(const Cards *cards, const char *id)
{
    char *rest = NULL;
    long number = strtol(id, &rest, 10);
    for (const Card *card = cards->items; *id && card < cards->items + cards->count; card++)
        if (*rest ? strcmp(card->id, id) == 0 : card->number == number)
            return card;
    return NULL;
}

bool cards_are_held_by(Process process)
{
    Cards cards;
    cards_find(&cards);
    for (int i = 0; i < cards.count; i++)
        if (cards.items[i].holder.id == process.id)
            return true;
    return false;
}
