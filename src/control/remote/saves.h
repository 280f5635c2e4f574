/* The names and places of saves for a remote control, such as OSC; save_queue.h writes them. Control thread.
 * A `part` counts from 0, or is WHOLE_SETUP. A call that returns false says why. */
#pragma once

#include "control/synth.h"

bool remote_can_save(const PadloomSynth *synth, int part, const char *name, Fault *fault);

/* Where such a save would go now, and what it would replace. Any thread but the audio thread. */
bool remote_find_place(int part, const char *name, SavePlace *place, Fault *fault);

/* patch/name or setup/name. */
ParamAddress remote_title_address(int part);

/* The name to offer for a save: that of the user's file which it came from or last went to, unless patch/name
 * or setup/name has been edited since; else that parameter. */
void remote_suggest_name(const PadloomSynth *synth, int part, char name[NAME_MAX + 1]);

/* Notes the name of the user's setup that is now playing; "" for any other. */
void remote_note_setup_name(PadloomSynth *synth, const char *name);

/* The same, where the setup may have been edited since it was `saved`. */
void remote_note_saved_setup(PadloomSynth *synth, const char *name, const Setup *saved);
