/* The synth behind the public handle, and what the program needs of it beyond the public API.
 * Control thread. */
#pragma once

#include "control/rig.h"

typedef struct SynthObserver {
    void (*changed)(void *user, ParamAddress address);
    /* Every parameter of this part's patch may have changed; with WHOLE_SETUP, every parameter. */
    void (*loaded)(void *user, int part);
    void *user;
    struct SynthObserver *next;
} SynthObserver;

enum { WHOLE_SETUP = -1 };

struct PadloomSynth {
    PadloomMode mode;
    uint64_t seed;
    Reporter reporter;
    Setup setup;
    Rig *rig;
    atomic_bool must_fade_out;
    atomic_int xruns;
};

/* Takes the value over, even when it is refused. */
bool synth_set(PadloomSynth *synth, ParamAddress address, Value value, Fault *fault);

/* Copies a value out, the live ones under status/ included. False when memory runs out. */
bool synth_get(PadloomSynth *synth, ParamAddress address, Value *value);

/* Both take their argument over, and return false when memory runs out. Parts count from 0. */
bool synth_take_patch(PadloomSynth *synth, int part, Settings patch);
bool synth_take_setup(PadloomSynth *synth, Setup *setup);
