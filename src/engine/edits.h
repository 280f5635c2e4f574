/* Setting numbers in the engine. Audio thread. */
#pragma once

#include "engine/state.h"

/* Returns false when the address's part or layer is not there. */
bool edits_set(Engine *engine, ParamAddress address, float number);

/* The value that a parameter is at or gliding to. */
float edits_get(Engine *engine, ParamAddress address);

bool edits_would_change(Engine *engine, ParamAddress address, float number);

/* A change that an NRPN or a timed command makes: it acts now, and the state of record follows. */
void edits_make(Engine *engine, ParamAddress address, float number);

/* The same for a played controller or a host's automation, which leave a sound unedited. */
void edits_play(Engine *engine, ParamAddress address, float number);

/* Moves a parameter by whole values if it has few, else by `share` of its travel for each step. */
float edits_stepped(const ParamSpec *spec, float number, int steps, float share);

/* Sets what the host adds to one of the master's offset/ parameters. */
void edits_set_host_offset(Engine *engine, int item, float share);

/* Changes every setting to the cue's. What is sounding rings on as it was. */
void edits_play_cue(Engine *engine, Cue *cue);
