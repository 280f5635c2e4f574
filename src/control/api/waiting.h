/* How the audio thread waits for patches and tables when it has no deadline. Audio thread. */
#pragma once

#include "control/synth.h"

/* Offline, one thread does everything. Settling brings the engine fully up to date. */
OfflineHooks waiting_offline_hooks(PadloomSynth *synth);
void waiting_settle(void *user);

/* Before a live block: begins or ends freewheeling, in which the other threads run as ever. */
void waiting_follow_freewheeling(PadloomSynth *synth);
