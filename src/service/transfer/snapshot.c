#include "service/transfer/snapshot.h"

#include "control/catch_up.h"
#include "control/edits/edits.h"

void snapshot_requests_init(SnapshotRequests *requests)
{
    *requests = (SnapshotRequests){.wanted = NULL};
    pthread_mutex_init(&requests->lock, NULL);
    pthread_cond_init(&requests->has_changed, NULL);
}

void snapshot_requests_destroy(SnapshotRequests *requests)
{
    pthread_cond_destroy(&requests->has_changed);
    pthread_mutex_destroy(&requests->lock);
}

static bool copy_setup(PadloomSynth *synth, Setup *copy)
{
    synth_catch_up(synth, CATCH_UP_ALL);
    Setup setup = edited_setup(synth);
    return setup_copy(&setup, copy);
}

void snapshot_requests_poll(SnapshotRequests *requests, PadloomSynth *synth)
{
    pthread_mutex_lock(&requests->lock);
    Snapshot *snapshot = requests->wanted;
    if (snapshot) {
        snapshot->is_whole = bank_folders_copy(&synth->banks, &snapshot->banks) &&
                             (!snapshot->wants_setup || copy_setup(synth, &snapshot->setup));
        snapshot->is_answered = true;
        requests->wanted = NULL;
        pthread_cond_broadcast(&requests->has_changed);
    }
    pthread_mutex_unlock(&requests->lock);
}

void snapshot_requests_shut(SnapshotRequests *requests)
{
    pthread_mutex_lock(&requests->lock);
    requests->is_shut = true;
    requests->wanted = NULL;
    pthread_cond_broadcast(&requests->has_changed);
    pthread_mutex_unlock(&requests->lock);
}

bool snapshot_take(SnapshotRequests *requests, Snapshot *snapshot)
{
    pthread_mutex_lock(&requests->lock);
    while (!requests->is_shut && !snapshot->is_answered) {
        if (!requests->wanted)
            requests->wanted = snapshot;
        pthread_cond_wait(&requests->has_changed, &requests->lock);
    }
    pthread_mutex_unlock(&requests->lock);
    return snapshot->is_whole;
}

void snapshot_clear(Snapshot *snapshot)
{
    setup_clear(&snapshot->setup);
    bank_folders_clear(&snapshot->banks);
}
