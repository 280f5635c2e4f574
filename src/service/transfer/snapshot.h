/* Gets a transfer's thread what it needs of the synth. The control thread only makes the copies. */
#pragma once

#include "service/errands.h"

/* Start it zeroed. */
typedef struct {
    bool wants_setup;
    Setup setup; /* with every edit */
    BankFolders banks;
} Snapshot;

/* Any thread but the control and audio threads. It waits for the next poll. Clear the snapshot either way. */
bool snapshot_take(Errands *errands, Snapshot *snapshot);
void snapshot_clear(Snapshot *snapshot);
