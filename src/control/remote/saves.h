/* Saving by name for a remote control, such as OSC. Control thread. A `part` counts from 0, or is
 * WHOLE_SETUP. A call that returns false has changed nothing, and says why. */
#pragma once

#include "control/synth.h"

/* Where a save would go now, and what it would replace. */
bool remote_plan_save(const PadloomSynth *synth, int part, const char *name, SavePlace *place, Fault *fault);

bool remote_save_patch(PadloomSynth *synth, int part, const char *name, Fault *fault);
bool remote_save_setup(PadloomSynth *synth, const char *name, Fault *fault);

/* As those, but the name also becomes patch/name or setup/name. */
bool remote_save_as(PadloomSynth *synth, int part, const char *name, Fault *fault);

/* The name to offer for a save: that of the user's file which it came from or last went to, unless patch/name
 * or setup/name has been edited since; else that parameter. */
void remote_suggest_name(const PadloomSynth *synth, int part, char name[NAME_MAX + 1]);

/* Notes the name of the user's setup that is now playing; "" for any other. */
void remote_note_setup_name(PadloomSynth *synth, const char *name);
