/* A tuning's file -> the tuning/ values that it sets. Any thread but the audio thread. */
#pragma once

#include "control/settings/settings.h"
#include "formats/scala.h"

/* `name` stands for the file in messages. On failure, which is reported, `tuning` is empty. */
typedef bool TuningReader(const char *name, const void *bytes, size_t size, Settings *tuning,
                          const Reporter *reporter);

/* A scale is known by its content: Scala's, Ableton's, AnaMark's, ZynAddSubFX's, or the one in a session. */
TuningReader tuning_from_scale, tuning_from_key_map;

/* Whether the name ends in .scl, .ascl, .tun or .xsz, in any letter case. */
bool tuning_has_scale_extension(const char *path);

/* Adds every tuning/ value. False when memory runs out. */
bool tuning_put_whole(Settings *settings, const WholeTuning *tuning);

/* Takes out the tuning/ values that are at their defaults. */
void tuning_drop_defaults(Settings *settings);
