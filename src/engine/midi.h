/* Acting on MIDI. What is malformed or unknown is ignored. Audio thread.
 * Each function is in the file that its name begins with. */
#pragma once

#include "engine/engine.h"

void midi_apply(Engine *engine, const uint8_t *bytes, size_t size);

/* The channel that manages an MPE member channel; any other channel manages itself. */
Channel *midi_manager_of(Engine *engine, Channel *channel);

void controllers_apply(Engine *engine, Channel *channel, int controller, int value);

/* Also gives the value to the parts that hear every channel. */
void controllers_set(Engine *engine, Channel *channel, int control, float value);
void controllers_reset(Engine *engine, Channel *channel);

/* Returns whether the controller is one of those that select or set an RPN or NRPN. */
bool data_entry_apply(Engine *engine, Channel *channel, int controller, int value);

/* Takes the messages from 0xF0 up. */
void system_apply(Engine *engine, const uint8_t *bytes, size_t size);
void system_panic(Engine *engine);

/* Lets go of everything if a sender that uses active sensing has fallen silent. */
void system_watch_sensing(Engine *engine);
