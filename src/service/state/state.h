/* Keeps a synth's whole setup in a file from one run to the next. Control thread; another thread waits for
 * the disk. Warnings go to standard error. Every call but state_open() takes NULL for no state. */
#pragma once

#include "control/synth.h"

/* A save follows once nothing has changed for STATE_SETTLE_S, and at the latest STATE_LONGEST_WAIT_S after
 * a change. One that fails is tried again after STATE_LONGEST_WAIT_S. */
enum { STATE_SETTLE_S = 3, STATE_LONGEST_WAIT_S = 30 };

typedef struct State State;

/* Damage, a later format and a disk that cannot be written are only warned of. NULL after saying why. */
State *state_open(const char *path, const BankFolders *banks);

/* Saves what is unsaved, and waits for that. The synth must still be there. */
void state_close(State *state);

/* The setup file to restore, or NULL if there is none. */
const char *state_setup_file(const State *state);

/* For remote_note_setup_name(), once that file is loaded. */
const char *state_setup_name(const State *state);

/* Starts keeping this synth's setup. */
void state_follow(State *state, PadloomSynth *synth);

/* Call it every few milliseconds, with clock_now_s(). */
void state_poll(State *state, double now_s);

/* Makes the next poll save without waiting for changes to settle. */
void state_hurry(State *state);

/* Notes are texts that are kept with the setup but are no parameters, so no remote control can read them.
 * Only the file's owner can. A name is a lower-case word. The result is NULL if there is no such note, and
 * lasts until that note is set. */
const char *state_note(const State *state, const char *name);

/* Saves at the next poll. False with no state, or when memory runs out. */
bool state_set_note(State *state, const char *name, const char *value);
