/* Opening and editing set lists for a remote control, which names sounds and lists but never paths. Each edit
 * is saved. Control thread. Songs count from 1. A call that returns false has changed nothing, and says why.
 */
#pragma once

#include "control/synth.h"

bool remote_open_setlist(PadloomSynth *synth, const char *name, Fault *fault);

/* Makes an empty list, and opens it. The name must be free. */
bool remote_new_setlist(PadloomSynth *synth, const char *name, Fault *fault);

/* `kind` is "patch" or "setup". */
bool remote_add_song(PadloomSynth *synth, const char *kind, const char *sound, Fault *fault);

/* Sets a line of the song as its file would; an empty value takes it away. */
bool remote_set_song(PadloomSynth *synth, int song, const char *key, const char *value, Fault *fault);

/* The songs that name a sound as `from` now name it as `to`, as the list's file does already. */
void setlist_follow_rename(PadloomSynth *synth, const char *kind, const char *from, const char *to);

bool remote_move_song(PadloomSynth *synth, int from, int to, Fault *fault);
bool remote_remove_song(PadloomSynth *synth, int song, Fault *fault);
