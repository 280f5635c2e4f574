/* Making an engine, and rendering a block with it. */
#pragma once

#include "engine/state.h"

/* Control thread. NULL when memory runs out. */
Engine *engine_new(uint32_t rate_hz, uint64_t seed, OfflineHooks offline);

/* Control thread, with the audio thread stopped. Frees the instruments that the engine holds, but not
 * what is in its rings. Accepts NULL. */
void engine_free(Engine *engine);

/* Between blocks. Empty hooks make it live. */
void engine_set_offline(Engine *engine, OfflineHooks offline);

/* Applies the waiting commands, then renders, with each event at its frame. */
void engine_process(Engine *engine, const PadloomMidiEvent *events, size_t event_count,
                    const Outputs *outputs, uint32_t frames);
