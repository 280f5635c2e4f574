/* Sets a channel's controllers, and lets the notes follow them. Audio thread. */
#pragma once

#include "engine/state.h"

/* Also gives the value to the parts that hear every channel. */
void controllers_set(Engine *engine, Channel *channel, int control, float value);

/* Reset All Controllers. */
void controllers_reset(Engine *engine, Channel *channel);

/* Lifts the keys and the pedals that hold notes. The other controllers stay, so that no tail swells or bends.
 * Bend and pressure, whose way back will never be sent, spring back at the channel's next note. */
void controllers_let_go(Engine *engine, Channel *channel);
void controllers_spring_back(Engine *engine, Channel *channel);

/* A change lifts the pedal, which was read the wrong way round. */
void controllers_reverse_pedal(Engine *engine, bool is_reversed);

/* Follows master/general_midi. Channels whose volume is at rest go to the new resting place. */
void controllers_follow_general_midi(Engine *engine, bool is_on);
