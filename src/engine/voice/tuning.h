/* From a key to its pitch. Any thread that has the tuning to itself. */
#pragma once

#include "engine/midi/channel.h"

typedef struct {
    const float *params; /* the master's */
    const NumberList *scale, *map;
} Tuning;

/* Octaves above A4, or NaN for a key that is not mapped. The key may lie outside MIDI's range. */
float tuning_pitch(const Tuning *tuning, int key);
