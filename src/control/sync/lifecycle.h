/* Making and freeing an engine with its tables, and the regular exchange with it. Control thread. */
#pragma once

#include "control/sync/sync.h"

/* `offline` is empty for a live sync. */
EngineSync *sync_new(OfflineHooks offline, uint32_t rate_hz, uint64_t seed, const Reporter *reporter);

/* The audio thread must have stopped. Accepts NULL. */
void sync_free(EngineSync *sync);

/* Frees what has come back, and gives the next notice of any other kind. False when there is none. */
bool sync_next_notice(EngineSync *sync, Notice *notice);

/* Sends what is waiting, and orders the tables that edits call for. Polling also tends the tables. */
void sync_send_changes(EngineSync *sync, const Setup *setup);
void sync_poll(EngineSync *sync, const Setup *setup);

/* Sends a COMMAND_MIDI or a COMMAND_EDIT behind all earlier changes, and notes it for catching up. */
bool sync_send_in_turn(EngineSync *sync, const Setup *setup, EngineCommand command);
