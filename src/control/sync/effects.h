/* Keeps the engine's effects in step with the settings. Control thread. */
#pragma once

#include "control/sync/sync.h"

/* Effects are made with their instrument, or at the first poll after a change that calls for a new one. */
bool sync_equip_effects(const EngineSync *sync, const Settings *patch, Instrument *instrument);
void sync_outdate_effect(EngineSync *sync, ParamAddress slot);
void sync_refresh_effects(EngineSync *sync, const Setup *setup);

/* Gives a new mix its inserts and sends, and fills in their zeroed records. */
bool sync_equip_mix(const EngineSync *sync, const Settings *master, Mix *mix, EffectRecord *records);
