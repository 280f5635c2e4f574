/* Makes layers and their oscillators, and keeps them supplied with tables and memory. Control thread. */
#pragma once

#include "control/sync/sync.h"

/* A layer's keyboard is ordered at the next poll, by when the edits that came with it are in too. */
Layer *sync_make_layer(EngineSync *sync, const Settings *patch, int index);
void sync_record_layer(PartRecord *record, int index, const Layer *layer);
void sync_retire_sets(EngineSync *sync, const PartRecord *record);
void sync_order_tables(EngineSync *sync, const Setup *setup, int part,
                       PartRecord *record);                    /* those outdated */
void sync_release_layer(EngineSync *sync, const Layer *layer); /* before it is freed */
SoundRecord *sync_sound(EngineSync *sync, ParamAddress address);
void sync_outdate_tables(EngineSync *sync, ParamAddress address); /* of a part, a layer or an oscillator */
void sync_supply_layers(EngineSync *sync, const Setup *setup);
void sync_lend_blocks(EngineSync *sync, const Setup *setup); /* before the engine can see what needs them */
void sync_free_blocks(EngineSync *sync);

/* Frees an instrument that the engine does not hold. Accepts NULL. */
void sync_discard_instrument(EngineSync *sync, Instrument *instrument);
