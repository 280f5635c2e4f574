/* The synth behind the public handle, and what the program needs of it beyond the public API.
 * Control thread. */
#pragma once

#include "control/programs.h"
#include "control/sync/sync.h"
#include "control/library/setups.h"
#include "control/watch.h"
#include "control/zyn_nrpn.h"

typedef struct SynthObserver {
    void (*changed)(void *user, ParamAddress address);
    /* Every parameter of this part's patch may have changed; with WHOLE_SETUP, every parameter. */
    void (*loaded)(void *user, int part);
    void *user;
    struct SynthObserver *next;
} SynthObserver;

enum { WHOLE_SETUP = -1, THREAD_CATCHING_UP = 1 };

struct PadloomSynth {
    PadloomMode mode;
    uint32_t rate_hz;
    uint64_t seed;
    Reporter reporter;
    Setup setup;
    EngineSync *sync;
    SetupOrigin setup_origin;
    BankFolders banks;
    Programs programs;
    bool is_following_engine; /* the changes being made are those that the engine reported */
    PatchWatch watches[MAX_PARTS];
    double last_watched_s;
    SynthObserver *observers;
    ParamAddress learning;
    double learning_until_s; /* 0 when no controller is awaited */
    ZynNrpns zyn_nrpns;
    double frame_zero_s, last_timed_s; /* the timeline of timed messages */
    atomic_bool must_fade_out, must_freewheel;
    atomic_uintptr_t audio_thread; /* the last to have rendered, or THREAD_CATCHING_UP */
    atomic_int xruns;
};

/* Takes the value over, even when it is refused. A wave's file is a plain name in the user's folder. */
bool synth_set(PadloomSynth *synth, ParamAddress address, Value value, Fault *fault);

/* Makes the wave of an IS_WAVE_FILE row a custom one, and takes its harmonics over. */
bool synth_set_wave(PadloomSynth *synth, ParamAddress file_row, Value harmonics, Fault *fault);

/* Puts back a copy of an earlier value, or with NULL unsets the parameter, and touches no other.
 * False when memory runs out. */
bool synth_restore(PadloomSynth *synth, ParamAddress address, const Value *value);

/* Copies a value out, the live ones under status/ included. False when memory runs out. */
bool synth_get(PadloomSynth *synth, ParamAddress address, Value *value);

/* Notes down a number that the engine has set by itself. */
void synth_record(PadloomSynth *synth, ParamAddress address, float number);

/* Takes the patch over, and watches the file at `path` unless that is NULL. False when memory runs out.
 * Parts count from 0. */
bool synth_take_patch(PadloomSynth *synth, int part, Settings patch, const char *path);

/* Takes a part other than the first out of use. False when memory runs out. */
bool synth_drop_part(PadloomSynth *synth, int part);

bool synth_load_patch(PadloomSynth *synth, int part, const BankPatch *found, const Reporter *reporter);
bool synth_load_setup(PadloomSynth *synth, const SetupPlace *found, const Reporter *reporter);

/* Acts on what the engine has reported, and answers its requests. */
void synth_take_notices(PadloomSynth *synth);

/* Returns once the program changes that have been played or sent, and all that waited for them, have taken
 * effect. Call it before reading or changing settings for someone else. It waits for a block or two just
 * after a program change, and otherwise not at all. */
void synth_catch_up(PadloomSynth *synth, CatchUp extent);

OfflineHooks synth_offline_hooks(PadloomSynth *synth);
