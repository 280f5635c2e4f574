/* Renaming the patches and setups that were saved by name, and moving them to the bin and back. A sound
 * changes its place in one step, so a crash loses none. Any thread but the audio thread. A call that returns
 * false says why. */
#pragma once

#include "base/text.h"
#include "control/library/marks.h"

typedef struct {
    SoundKind kind;
    char name[NAME_MAX + 1], path[PATH_MAX];
    int program; /* of a patch */
} OwnSound;

/* Takes any name that would load it. */
bool own_sound_find(const BankFolders *banks, SoundKind kind, const char *name, OwnSound *found,
                    Fault *fault);

SoundKey own_sound_key(const OwnSound *sound);

/* For a patch, with its bank. */
Text own_sound_full_name(const OwnSound *sound);

/* Gives the file its new name, and a patch keeps its program. The name must be free. */
bool own_sound_rename(const OwnSound *sound, const char *name, OwnSound *renamed, Fault *fault);

/* Makes the patch/name or setup/name in its file the sound's name. */
bool own_sound_retitle(const OwnSound *sound, Fault *fault);

bool own_sound_delete(const OwnSound *sound, Fault *fault);

/* Brings back the newest of that name in the bin. A patch has its old program if that is still free.
 * `deleted` is the sound as it was before. */
bool own_sound_restore(SoundKind kind, const char *name, OwnSound *deleted, OwnSound *restored, Fault *fault);

/* From the newest on. */
void bin_visit(SoundKind kind, void (*visit)(void *user, SoundKind kind, const char *name), void *user);
