/* The way back from unsaved edits, in the notes of a state. Control thread. */
#pragma once

#include "control/synth.h"
#include "service/state/text.h"

/* Notes down the saved version of whatever has been edited. False when memory runs out. */
bool baseline_notes_write(StateNotes *notes, PadloomSynth *synth);
void baseline_notes_drop(StateNotes *notes);

/* Gives the synth its way back for all that it has loaded from the state's `file`. Edits in that file which
 * it has not loaded, or has loaded something over, are kept among the recovered. */
void baseline_notes_restore(const StateNotes *notes, const char *file, PadloomSynth *synth, bool is_restored);
