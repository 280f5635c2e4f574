/* The argument list of Csound's GENpadsynth routine. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "params/params.h"

enum { GEN_MAX_SIZE = 1 << 24 };

typedef struct {
    uint32_t size;
    double fundamental_hz, bandwidth_cents, bandwidth_scale, stretch, profile_shape;
    int profile; /* PROFILE_... */
    int partial_count;
    float amplitudes[MAX_HARMONICS];
} GenPadsynth;

/* Takes a score statement (`f 1 0 262144 "padsynth" ...`), an ftgen line, or the bare list from the size or
 * from "padsynth" on. */
bool gen_padsynth_parse(const char *text, GenPadsynth *gen, Fault *fault);
