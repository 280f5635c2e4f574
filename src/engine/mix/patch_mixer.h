/* An instrument's layers, through its effects. Audio thread. */
#pragma once

#include "engine/state.h"

void patch_mixer_tick(Engine *engine, Instrument *instrument);
void patch_mixer_render(Engine *engine, Instrument *instrument, Bus *sum, BlockMode mode, Span span);
