/* Makes instruments from patches. Control thread. The outbox must have room for a command or two. */
#pragma once

#include "control/sync/sync.h"

/* These two ready the memory that a value calls for, before the audio thread can see that value. */
bool sync_equip_layer(EngineSync *sync, const Settings *patch, int layer);
bool sync_equip_polyphony(EngineSync *sync, const Setup *setup);

/* NULL when memory runs out. */
Layer *sync_make_equipped_layer(EngineSync *sync, const Settings *patch, int index);
Instrument *sync_make_instrument(EngineSync *sync, const Settings *patch);

/* Before it is handed over. The instrument may be NULL. */
void sync_record_instrument(PartRecord *record, const Instrument *instrument);
