/* What each Control Change message does. Audio thread. */
#pragma once

#include "engine/state.h"

void control_change_apply(Engine *engine, Channel *channel, int controller, int value);

/* Whether the controller might change a setting, or which parts hear a channel. */
bool control_change_may_edit(const Engine *engine, int channel, int controller);
