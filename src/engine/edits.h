/* Setting numbers in the engine, and telling the control thread of what the engine did by itself.
 * Audio thread. */
#pragma once

#include "engine/engine.h"

/* Returns false when the address's part or layer is not there. */
bool edits_set(Engine *engine, ParamAddress address, float number);

/* The value that a parameter is at or gliding to. */
float edits_get(Engine *engine, ParamAddress address);

/* A change that MIDI or a timed command makes: it acts now, and the state of record follows. */
void edits_make(Engine *engine, ParamAddress address, float number);

/* Moves a parameter by whole values if it has few, else by `share` of its travel for each step. */
float edits_stepped(const ParamSpec *spec, float number, int steps, float share);

/* Never waits. While the ring is full, a newer notice replaces a waiting one about the same thing. */
void edits_notify(Engine *engine, Notice notice);

/* The same, for a notice that the control thread answers once it has acted on it. */
void edits_request(Engine *engine, Notice notice);

void edits_flush(Engine *engine);
