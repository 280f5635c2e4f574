/* MPE zones: a manager channel at either end, and its member channels. Audio thread. */
#pragma once

#include "engine/engine.h"

/* The channel that manages an MPE member channel; any other channel manages itself. */
Channel *midi_manager_of(Engine *engine, Channel *channel);

/* Acts on the MPE Configuration Message, RPN 6. */
void mpe_configure(Engine *engine, const Channel *manager, int members);
