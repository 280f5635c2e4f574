/* Hands copies of the settings from the control thread to the threads that describe them, so that the
 * control thread pays only for the copy. */
#pragma once

#include <pthread.h>

#include "control/synth.h"

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct SnapshotOrder *order; /* the one that waits */
    bool is_shut;
} Snapshots;

/* Control thread. */

void snapshots_init(Snapshots *snapshots);
void snapshots_destroy(Snapshots *snapshots);

/* Makes at most one copy. */
void snapshots_poll(Snapshots *snapshots, PadloomSynth *synth);

/* Turns away those who wait, and any who come later. */
void snapshots_shut(Snapshots *snapshots);

/* Any other thread. Waits for a copy, which holds the read-only values too. Clear it with setup_clear()
 * whether or not this succeeds. */
bool snapshots_take(Snapshots *snapshots, Setup *copy);
