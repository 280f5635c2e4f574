/* Playing a set list: changing to its songs, and keeping the neighbours cued. Control thread. */
#pragma once

#include "control/synth.h"

/* Takes the list over, and goes to its first song. An empty Setlist closes the one that is open, and the
 * sound stays. */
void setlist_open(PadloomSynth *synth, Setlist *list);

/* Takes both over, for a synth whose setup is that song already, as after a restart. */
void setlist_resume(PadloomSynth *synth, Setlist *list, int song, Setup *base);

void setlist_go(PadloomSynth *synth, int song);

/* Takes over a cue that the engine has played. */
void setlist_follow_cue(PadloomSynth *synth, Cue *cue);

/* After an edit to the list, which is then saved. */
void setlist_note_edit(PadloomSynth *synth);

void setlist_poll(PadloomSynth *synth);
