/* What master/general_midi changes in how MIDI is read. Audio thread. */
#pragma once

#include "engine/state.h"

/* What a reset does besides, once the channels have restarted. */
void general_midi_reset(Engine *engine);

/* Acts on what is particular to GS in a whole SysEx, after any reset that it causes. */
void general_midi_take_sysex(Engine *engine, const uint8_t *bytes, size_t size, bool is_reset);

/* Whether songs mean something else by this controller than Padloom does. */
static inline bool general_midi_ignores(const Engine *engine, int controller)
{
    return engine->is_general_midi && controller >= CC_BANDWIDTH && controller <= CC_BODY_WIDTH;
}
