/* What the library holds. Any thread. */
#pragma once

typedef enum { SOUND_PATCH, SOUND_SETUP, SOUND_KINDS } SoundKind;

static inline const char *sound_kind_name(SoundKind kind)
{
    return kind == SOUND_SETUP ? "setup" : "patch";
}
