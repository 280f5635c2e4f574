/* Marking, renaming, deleting and restoring sounds for a remote control. Each takes its turn among the saves.
 * Control thread. */
#pragma once

#include "control/remote/save_queue.h"

typedef enum { LIBRARY_MARK, LIBRARY_UNMARK, LIBRARY_RENAME, LIBRARY_DELETE, LIBRARY_RESTORE } LibraryAction;

/* Only a renaming has a `new_name`. NULL, saying why, if a name is too long or memory runs out. */
SaveTask *library_change_new(PadloomSynth *synth, LibraryAction action, SoundKind kind, const char *name,
                             const char *new_name, Fault *fault);
