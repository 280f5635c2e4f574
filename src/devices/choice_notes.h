/* Keeps the devices that were chosen while playing in the state's notes. Control thread. The state may be
 * NULL. */
#pragma once

#include "devices/options.h"
#include "padloom/state.h"

/* `given` is what the flags say. */
void choice_notes_write(PadloomState *state, const DeviceOptions *given, const DeviceOptions *chosen);

/* Puts the choices over the flags, except over one that has changed since. */
void choice_notes_restore(PadloomState *state, DeviceOptions *options);
