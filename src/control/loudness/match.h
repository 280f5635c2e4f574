/* The gain that brings an imported instrument to the factory bank's loudness. It is worked out from the
 * settings alone, so no table is built and no sound is rendered for it. Control thread. */
#pragma once

#include "control/settings/settings.h"

/* Sets patch/match_gain. False when memory runs out. */
bool patch_set_match_gain(Settings *patch);
