/* Scala files -> the setup's tuning parameters. Control thread. */
#pragma once

#include "control/synth.h"

/* `name` stands for the file in messages. */
typedef bool ScalaReader(PadloomSynth *synth, const char *name, const void *bytes, size_t size,
                         const Reporter *reporter);

ScalaReader tuning_take_scale, tuning_take_key_map;
