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

/* Control thread, with neither engine running. Keeps what the player has set by hand, such as the volume. */
void engine_take_controllers(Engine *engine, const Engine *from);

/* A block's events, each kind in time order. */
typedef struct {
    const PadloomMidiEvent *midi;
    size_t midi_count;
    const PadloomParameterEvent *parameters;
    size_t parameter_count;
} Events;

/* Applies the waiting commands, then renders, with each event at its frame. */
void engine_process(Engine *engine, Events events, const Outputs *outputs, uint32_t frames);

/* Audio thread. Whether anything has happened since the last call that the control thread must act on or
 * show. MIDI clock and active sensing do not count. */
bool engine_take_activity(Engine *engine);
