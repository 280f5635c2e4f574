/* Loading and listing for a remote control, such as OSC. Control thread. Parts count from 0.
 * A call that returns false has changed nothing, and says why. */
#pragma once

#include "control/tuning_files.h"

typedef struct {
    const Reporter *log;
    Fault *fault;
} RemoteLoading;

/* Puts the first error in `fault`, and logs the warnings. It lasts as long as `loading`. */
Reporter remote_reporter(RemoteLoading *loading, const PadloomSynth *synth, Fault *fault);

/* These take names, never file paths: `name` or `bank/name` for a patch. */
bool remote_load_patch(PadloomSynth *synth, int part, const char *name, Fault *fault);
bool remote_load_listed_patch(PadloomSynth *synth, int part, const char *bank_name, int program,
                              const char *name, Fault *fault);
bool remote_load_setup(PadloomSynth *synth, const char *name, Fault *fault);

/* As synth_load_setup(), and its name is kept for remote_suggest_name(). */
bool remote_load_found_setup(PadloomSynth *synth, const SetupPlace *found, const Reporter *reporter);

/* Goes back to what was last loaded or saved. It takes WHOLE_SETUP too. */
bool remote_revert(PadloomSynth *synth, int part, Fault *fault);

/* As synth_compare(). */
bool remote_compare(PadloomSynth *synth, int part, bool is_on, Fault *fault);

/* Takes the contents of a tuning file. */
bool remote_take_scala(PadloomSynth *synth, TuningReader *read, const void *bytes, size_t size, Fault *fault);

/* Takes the plain name of a file in the user's folder of scales. */
bool remote_load_scala(PadloomSynth *synth, TuningReader *read, const char *name, Fault *fault);

/* Calls `visit` for every patch in every bank. Programs count from 1. */
typedef void PatchVisitor(void *user, int bank, const char *bank_name, int program, const char *name);
void remote_list_patches(PadloomSynth *synth, PatchVisitor *visit, void *user);
