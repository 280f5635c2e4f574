/* Stepping through the set list. Audio thread.
 *
 * A neighbouring song is cued, and starts on the frame of the step. The control thread hears of that
 * afterwards. For any other song, what is played waits in the backlog as it does for a program change. */
#pragma once

#include "engine/state.h"

/* Acts on a value of one of the IS_ACTION parameters. Returns a cue that is to be played now, or NULL. */
Cue *songs_step(Engine *engine, int item, float number);

/* Whether this position of a controller presses setlist/next or setlist/previous. */
bool songs_is_pressed(Engine *engine, int item, ControllerId controller, float position);
