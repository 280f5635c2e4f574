/* Modulation that belongs to a whole patch: its free LFOs, and the routes to its effects, its volume and its
 * tables. A source that differs from note to note is the newest note's. Audio thread. */
#pragma once

#include "engine/state.h"

/* The sources as the newest note has them. */
RouteInputs shared_inputs(const Engine *engine, const Instrument *instrument);

/* Once a tick, before the voices. */
void shared_step_lfos(Engine *engine, Instrument *instrument);

/* Gives the effects and the volume their routed values, moving this share of the way. */
void shared_follow_routes(Engine *engine, Instrument *instrument, float share);

/* Asks for the tables that a layer's routes and its part's controllers call for. Returns whether that is a
 * change. */
bool shared_follow_with_tables(Engine *engine, Layer *layer);
