/* How a part turns keys into voices: poly, mono and legato playing, and portamento. Audio thread. */
#pragma once

#include "engine/engine.h"

/* `from_key` is the key that a Portamento Control message named, or NO_KEY. */
void notes_press(Engine *engine, Part *part, const Note *note, int from_key);

/* Forgets a key, or with NO_KEY all of the channel's. A one-note part falls back to a key still held. */
void notes_lift(Engine *engine, Part *part, const Channel *channel, int key);
