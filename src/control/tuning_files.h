/* Tuning files -> the setup's tuning parameters. Control thread. */
#pragma once

#include "control/settings/tuning_file.h"
#include "control/synth.h"

/* `name` stands for the file in messages. A file that is refused changes nothing. */
bool tuning_take(PadloomSynth *synth, TuningReader *read, const char *name, const void *bytes, size_t size,
                 const Reporter *reporter);
