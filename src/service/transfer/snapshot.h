/* Gets a transfer's thread what it needs of the synth. The control thread only makes the copies. */
#pragma once

#include <pthread.h>

#include "control/synth.h"

/* Start it zeroed. */
typedef struct {
    bool wants_setup;
    Setup setup; /* with every edit */
    BankFolders banks;
    bool is_answered, is_whole;
} Snapshot;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t has_changed;
    Snapshot *wanted;
    bool is_shut;
} SnapshotRequests;

void snapshot_requests_init(SnapshotRequests *requests);
void snapshot_requests_destroy(SnapshotRequests *requests);

/* Control thread. Once they are shut, every request fails. */
void snapshot_requests_poll(SnapshotRequests *requests, PadloomSynth *synth);
void snapshot_requests_shut(SnapshotRequests *requests);

/* Any other thread but the audio thread. It waits for the next poll. Clear the snapshot either way. */
bool snapshot_take(SnapshotRequests *requests, Snapshot *snapshot);
void snapshot_clear(Snapshot *snapshot);
