/* When a state of padloom/state.h is saved. Control thread. */
#pragma once

#include "padloom/state.h"

/* A save follows once nothing has changed for STATE_SETTLE_S, and at the latest STATE_LONGEST_WAIT_S after
 * a change. One that fails is tried again after STATE_LONGEST_WAIT_S. */
enum { STATE_SETTLE_S = 3, STATE_LONGEST_WAIT_S = 30 };

/* Call it every few milliseconds, with clock_now_s(). Takes NULL for no state. */
void state_poll(PadloomState *state, double now_s);

/* Whether it can be trusted with the synth's edits. Takes NULL for no state. */
bool state_is_saving(const PadloomState *state);
