/* Telling the control thread what the engine has done, and asking it for what the engine cannot do.
 * Audio thread. */
#pragma once

#include "engine/state.h"

/* Never waits. While the ring is full, a newer notice replaces a waiting one about the same thing. */
void notices_send(Engine *engine, Notice notice);
void notices_flush(Engine *engine);

/* The same, for a notice that the control thread answers once it has acted on it. */
void notices_request(Engine *engine, Notice notice);

/* Makes a part wait for the answer to the next request. */
void notices_hold_part(Engine *engine, int part);

/* The same for every part, and for the channels that no part listens to yet. */
void notices_hold_everything(Engine *engine);

/* Gives the control thread LONGEST_WAIT_S from now for its next answer. */
void notices_restart_patience(Engine *engine);
