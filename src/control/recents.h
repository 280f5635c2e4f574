/* Noting which sounds are loaded. They are held in memory and seldom written, to spare a memory card. Control
 * thread. Nothing is noted unless the synth keeps a library. */
#pragma once

#include "control/synth.h"

enum { RECENTS_WAIT_S = 15 * 60 };

/* Files that were given by their paths, and recovered sounds, are passed over. */
void recents_note_patch(PadloomSynth *synth, const BankPatch *patch);
void recents_note_setup(PadloomSynth *synth, const SetupPlace *setup);

/* Has a worker write them, once the first has waited for RECENTS_WAIT_S. */
void recents_poll(PadloomSynth *synth, double now_s);
