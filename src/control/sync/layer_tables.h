/* Which tables a layer or an oscillator needs. Control thread.
 *
 * Each has one set, or two: an oscillator's are its wave's and its modulator's. */
#pragma once

#include "control/settings/settings.h"
#include "engine/sources/source.h"
#include "tables/store.h"

/* Brings the sets of the layer or oscillator at `address` up to date, making those that are NULL. The
 * keyboard is built ahead only with `part`, the part's own settings. False when memory runs out. */
bool layer_tables_order(TableStore *store, const Settings *patch, const Settings *part, ParamAddress address,
                        TableSet *sets[SETS_PER_SOUND]);
