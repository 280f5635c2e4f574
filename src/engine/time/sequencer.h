/* A part's step sequencer and arpeggiator: when each step falls. Audio thread. */
#pragma once

#include "engine/state.h"

/* Does what is due at the present frame, and sets the engine's `step_frame`. */
void sequencers_run(Engine *engine);

/* Returns false where the key is to be played as usual. */
bool sequencer_take_key(Engine *engine, Part *part, const Note *note);

/* Call it when a key or a pedal has been lifted. */
void sequencer_let_go(Engine *engine, Part *part);
