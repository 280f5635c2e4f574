/* Carries out the control thread's commands. Audio thread. */
#pragma once

#include "engine/state.h"

/* All that have come. Those for a later frame wait. */
void commands_apply(Engine *engine);

/* Those that were waiting for the present frame. */
void commands_apply_due(Engine *engine);
