/* What the library holds. Any thread. */
#pragma once

#include <strings.h>

#include "base/fault.h"

typedef enum { SOUND_PATCH, SOUND_SETUP, SOUND_KINDS } SoundKind;

static inline const char *sound_kind_name(SoundKind kind)
{
    return kind == SOUND_SETUP ? "setup" : "patch";
}

static inline bool sound_kind_parse(const char *name, SoundKind *kind, Fault *fault)
{
    *kind = strcasecmp(name, sound_kind_name(SOUND_SETUP)) == 0 ? SOUND_SETUP : SOUND_PATCH;
    return strcasecmp(name, sound_kind_name(*kind)) == 0 ||
           refuse(fault, "a sound is a 'patch' or a 'setup'");
}

/* Within the bin, or among the recovered. */
static inline const char *sound_kind_folder(SoundKind kind)
{
    return kind == SOUND_SETUP ? "setups" : "patches";
}

static inline const char *sound_kind_title_path(SoundKind kind)
{
    return kind == SOUND_SETUP ? "setup/name" : "patch/name";
}
