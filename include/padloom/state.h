/* libpadloom's state file: a synth's whole setup, kept from one run to the next as `padloom --state` does.
 *
 * Open the state, load its setup file if it has one, have it follow the synth, and hand it to the service of
 * service.h, which saves soon after each change. Control thread; another thread waits for the disk. Every
 * call but the first takes NULL for no state. Options are given as in tools.h. */
#ifndef PADLOOM_STATE_H
#define PADLOOM_STATE_H

#include "padloom/padloom.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct PadloomState PadloomState;

typedef struct {
    size_t size;
    const char *const *banks; /* folders, for a file that was edited to name a patch */
    size_t bank_count;
    PadloomReportHandler *handler; /* NULL for standard error */
    void *user;
    bool is_read_only; /* It then changes no file, and may be one that another process is using. */
} PadloomStateOptions;

/* Damage, a later format and a disk that cannot be written are only warned of. NULL after saying why. */
PADLOOM_API PadloomState *padloom_state_open(const char *file, const PadloomStateOptions *options);

/* Saves what is unsaved, and waits for that. The synth must still be there. */
PADLOOM_API void padloom_state_close(PadloomState *state);

/* For padloom_load_setup(): the file or its last good copy. NULL if there is nothing to restore. */
PADLOOM_API const char *padloom_state_setup_file(const PadloomState *state);

/* Starts keeping this synth's setup; call it once. `is_restored` says that the synth has loaded that file. */
PADLOOM_API void padloom_state_follow(PadloomState *state, PadloomSynth *synth, bool is_restored);

/* Makes the service's next poll save, without waiting for changes to settle. */
PADLOOM_API void padloom_state_hurry(PadloomState *state);

/* Notes are texts that are kept with the setup but are no parameters, so no remote control can read them.
 * Only the file's owner can. A name is a lower-case word; `setup`, `token`, `played`, `savedsetup`,
 * `savedpatches`, `setlist`, `song` and `songbase` are Padloom's own. The result is NULL if there is no such
 * note, and lasts until that note is set. */
PADLOOM_API const char *padloom_state_note(const PadloomState *state, const char *name);

/* Saves at the next poll. False, with no message, for no state or a bad name, or when memory runs out. */
PADLOOM_API bool padloom_state_set_note(PadloomState *state, const char *name, const char *value);

#ifdef __cplusplus
}
#endif

#endif
