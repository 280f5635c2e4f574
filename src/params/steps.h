/* A sequence's notes as text, as in `C3 . Eb3 - | 55`. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "base/number.h"

/* Reads steps parted by spaces, commas or bar lines, stopping at `capacity`. */
bool steps_parse(const char *text, float *steps, int capacity, int *count, Fault *fault);

NumberText step_text(float step);
