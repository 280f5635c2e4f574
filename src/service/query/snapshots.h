/* Hands copies of the settings from the control thread to the threads that describe them, so that the
 * control thread pays only for the copy. */
#pragma once

#include "service/errands.h"

/* Any thread but the control and audio threads. Waits for a copy, which holds the read-only values too. Clear
 * it with setup_clear() whether or not this succeeds. */
bool snapshots_take(Errands *errands, Setup *copy);
