/* Every change to the state of record: it is stored, sent to the engine, and told to the observers.
 * Control thread. Parts count from 0. */
#pragma once

#include "control/synth.h"

/* Takes the value over, even when it is refused. A wave's file is a plain name in the user's folder. */
bool synth_set(PadloomSynth *synth, ParamAddress address, Value value, Fault *fault);

/* Makes the wave of an IS_WAVE_FILE row a custom one, from a file. A remote control gives a plain name. */
bool synth_load_wave(PadloomSynth *synth, ParamAddress file_row, const char *file, bool is_remote,
                     Fault *fault);

/* Puts back a copy of an earlier value, or with NULL unsets the parameter, and touches no other.
 * False when memory runs out. */
bool synth_restore(PadloomSynth *synth, ParamAddress address, const Value *value);

/* Notes down a number that the engine has set by itself. */
void synth_record(PadloomSynth *synth, ParamAddress address, float number);

/* Takes the patch over, and watches the file at `path` unless that is NULL. False when memory runs out. */
bool synth_take_patch(PadloomSynth *synth, int part, Settings patch, const char *path);

/* The same for a whole setup, which stays the caller's on failure. */
bool synth_take_setup(PadloomSynth *synth, Setup *setup);

/* The same, for one that the engine has already. A song may carry on with edited patches. */
void synth_adopt_setup(PadloomSynth *synth, Setup *setup, bool is_song);

/* Tells the observers that a status/ value has changed. */
void synth_announce_status(PadloomSynth *synth, int item);

/* Takes over a patch that is an edit of the part's own, which must not be comparing. */
bool synth_take_edited_patch(PadloomSynth *synth, int part, Settings patch);

/* Goes back to the patch as it was last loaded or saved. The edit is kept, as after any load. */
bool synth_revert_patch(PadloomSynth *synth, int part);

/* While comparing, a part plays that saved patch and its edit is set aside. Editing brings the edit back.
 * The second takes WHOLE_SETUP too. */
bool synth_compare(PadloomSynth *synth, int part, bool is_on);
bool synth_stop_comparing(PadloomSynth *synth, int part);

/* Takes a part other than the first out of use. False when memory runs out. */
bool synth_drop_part(PadloomSynth *synth, int part);

/* The part's patch is no longer what its program would load. */
void synth_forget_program(PadloomSynth *synth, int part);
