/* The set list's share of a state file: which list is open, the song, and the player's settings beneath that
 * song. Control thread. */
#pragma once

#include "control/synth.h"
#include "service/state/text.h"

/* False when memory runs out. */
bool song_notes_take(const PadloomSynth *synth, StateNotes *notes);

/* For a synth that has loaded the state's setup. A list that cannot be read is reported, and the sound stays.
 */
void song_notes_restore(PadloomSynth *synth, const StateNotes *notes);
