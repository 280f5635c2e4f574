/* A fader's travel <-> a parameter's values. Any thread. */
#pragma once

#include "params/spec.h"

/* The value at a fader position from 0 to 1, and back. A choice past the travel's end gives 1. */
float param_from_position(const ParamSpec *spec, float position);
float param_to_position(const ParamSpec *spec, float value);

/* The nearest value that the parameter can take. */
float param_snap(const ParamSpec *spec, float value);
