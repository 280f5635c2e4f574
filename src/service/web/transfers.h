/* Serves /files and what lies under it: uploads, downloads and backups. */
#pragma once

#include <civetweb.h>
#include <stdatomic.h>

#include "service/transfer/snapshot.h"

typedef struct {
    const char *record_folder;
    Errands errands;
    atomic_int running;
    atomic_bool has_workspace, must_stop, has_added;
} Transfers;

/* Control thread. `record_folder` must last, and is NULL for the usual one. */
void transfers_init(Transfers *transfers, const char *record_folder, Bell *bell);
void transfers_poll(Transfers *transfers, PadloomSynth *synth);

/* Control thread. Those under way give up, and none needs the synth again. */
void transfers_stop(Transfers *transfers);

/* Once civetweb's threads have ended. */
void transfers_destroy(Transfers *transfers);

/* One of civetweb's threads, for a request that has passed the guard. Returns the status. */
int transfers_answer(void *transfers, struct mg_connection *connection);
