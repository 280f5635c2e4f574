/* An engine and its tables at one sample rate, kept in step with a setup. Control thread.
 * A function that returns false has run out of memory, and has left the sound as it was. */
#pragma once

#include "control/outbox.h"
#include "control/settings.h"
#include "engine/engine.h"
#include "tables/store.h"

/* What the control thread remembers of an instrument that it has handed over. */
typedef struct {
    bool exists;
    TableSet *tables[MAX_LAYERS];
    uint64_t outdated_layers; /* a bit each: the store has yet to see their latest values */
} PartRecord;

typedef struct {
    Engine *engine;
    TableStore *store;
    Outbox outbox;
    PartRecord parts[MAX_PARTS];
    FormantBank *formant_banks;
    const Reporter *reporter;
    bool is_settled;
} Rig;

Rig *rig_new(PadloomMode mode, uint32_t rate_hz, uint64_t seed, const Reporter *reporter);

/* The audio thread must have stopped. Accepts NULL. */
void rig_free(Rig *rig);

/* Give every part, or one, a new instrument. Sounding notes keep the old. */
bool rig_load_setup(Rig *rig, const Setup *setup);
bool rig_load_part(Rig *rig, const Setup *setup, int part);

/* Passes on a value that has just changed, making its part or layer if that is new. */
bool rig_update(Rig *rig, const Setup *setup, ParamAddress address);

/* Sends what is waiting, orders the tables that edits call for, and frees what has come back. */
void rig_poll(Rig *rig, const Setup *setup);

/* Offline only. Brings the engine fully up to date, the tables of held notes included. */
void rig_settle(Rig *rig, const Setup *setup);
