/* The MPE Configuration Message, RPN 6. Audio thread. */
#pragma once

#include "engine/state.h"

void mpe_configure(Engine *engine, const Channel *manager, int members);
