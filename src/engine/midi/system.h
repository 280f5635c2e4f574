/* System messages: clock, active sensing, resets, and SysEx for any device number. Audio thread. */
#pragma once

#include "engine/state.h"

/* These take the messages from 0xF0 up. */
void system_apply(Engine *engine, const uint8_t *bytes, size_t size);
bool system_changes_sound(const uint8_t *bytes, size_t size);

/* Whether any message is a GM, GS or XG reset. Any thread. */
bool system_is_song_reset(const uint8_t *bytes, size_t size);

void system_panic(Engine *engine);

/* Lets go of everything if a sender that uses active sensing has fallen silent. */
void system_watch_sensing(Engine *engine);
