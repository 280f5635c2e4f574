/* Numbers as people type them: decimal commas, fractions, units. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "params/spec.h"

/* Reads one number in `unit`, as in `0,25`, `1/3`, `5 ms` or `3.1 kHz`. The range serves only to settle
 * whether the comma in `1,200` groups thousands; where it cannot, the fault says so. */
bool quantity_parse(const char *text, const char *unit, double min, double max, double *number, Fault *fault);

/* Reads numbers parted by spaces or commas, stopping at `capacity`. */
bool quantity_parse_list(const char *text, const ParamSpec *spec, float *numbers, int capacity, int *count,
                         Fault *fault);
