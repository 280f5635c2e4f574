/* Gathers the bands that rise and fall together, each group to become a layer. A partial lies in just one,
 * as two layers would play it at random phases, and so at another level in every note.
 * Any thread but the audio thread. */
#pragma once

#include "capture/bands.h"

enum { MOST_GROUPS = 6 };

typedef struct {
    BandKind kind;
    bool has[BANDS];
    double band_db[BANDS];     /* a band's level is its own, plus the group's course */
    double db[MOST_CELLS];     /* the course */
    double weight[MOST_CELLS]; /* how much each cell is heard */
} Group;

/* Those of tones come first, and each kind from low to high. */
typedef struct {
    Group at[MOST_GROUPS];
    int count;
    bool sustains;
} Groups;

/* False when memory runs out. */
bool groups_find(const Bands *bands, const Pitch *pitch, const Tones *tones, Groups *groups);

/* The level of all its bands together, where its course is 0. */
double group_db(const Group *group);
