/* Numbers on their way to and from the engine, and which of two that cross is the later. Control thread. */
#pragma once

#include "control/sync/sync.h"

/* The outbox must have room. */
void sync_send_number(EngineSync *sync, const Setup *setup, ParamAddress address);

/* Follows a number that the engine has changed by itself. */
void sync_note_change(EngineSync *sync, const Setup *setup, ParamAddress address);

/* What commands that the engine had not yet seen do to a change that it reports. */
typedef enum {
    CHANGE_STANDS,
    CHANGE_UNDONE,   /* by older values that were sent again, so it must be made once more */
    CHANGE_OVERRULED /* by a later edit or load */
} ChangeFate;
ChangeFate sync_fate_of(const EngineSync *sync, const Notice *notice);

/* Notes a new value from the control thread's side. */
void sync_overrule(EngineSync *sync, ParamAddress address);
