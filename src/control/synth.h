/* The synth behind the public handle. Control thread, but for the atomics. */
#pragma once

#include "base/job_queue.h"
#include "control/dozing.h"
#include "control/edits/baseline.h"
#include "control/library/marks.h"
#include "control/library/setups.h"
#include "control/remote/named_tables.h"
#include "control/setlist/state.h"
#include "control/watch.h"
#include "import/xiz/effects.h"

/* An event, named by its OSC address. The texts end at the first NULL. */
enum { MOST_NEWS_TEXTS = 3 };
typedef struct {
    const char *path;
    const char *texts[MOST_NEWS_TEXTS];
} News;

typedef struct SynthObserver {
    void (*changed)(void *user, ParamAddress address);
    /* Every parameter of this part's patch may have changed; with WHOLE_SETUP, every parameter. */
    void (*loaded)(void *user, int part);
    void *user;
    struct SynthObserver *next;
    void (*told)(void *user, const News *news); /* may be NULL */
} SynthObserver;

enum { WHOLE_SETUP = -1, THREAD_CATCHING_UP = 1 };

enum { BANK_NUMBERS = 1 << 14, PROGRAMS_AT_ONCE = 64 };

/* What programs.h remembers. */
typedef struct {
    int last_banks[MAX_PARTS];               /* that were there */
    bool is_known[MAX_PARTS];                /* the engine knows the part's patch as a program */
    uint8_t missing_banks[BANK_NUMBERS / 8]; /* a bit for each that has been reported */
    int asked_count;
    struct AskedProgram {
        int part;
        Program program;
        int bank; /* that it will come from */
    } asked[PROGRAMS_AT_ONCE];
} Programs;

/* Some of our parameters depend on several of ZynAddSubFX's, so each slot's are remembered. */
typedef struct {
    ZynEffect effects[INSERT_EFFECTS + SEND_EFFECTS + MAX_PARTS * PATCH_EFFECTS];
} ZynNrpns;

typedef enum { EDITS_UNKNOWN, EDITS_NONE, EDITS_UNSAVED } EditVerdict;

/* What edits/edits.h remembers. */
typedef struct {
    Baseline baseline;
    EditVerdict verdicts[MAX_PARTS], setup_verdict;
    bool is_comparing[MAX_PARTS];
    Settings set_aside[MAX_PARTS]; /* the edited patch of a part that is comparing */
    bool is_playing;               /* the changes being made are played, and so are no edits */
    bool is_restored;              /* the baseline is that of an earlier run */
    unsigned save_count;
} Edits;

/* The synth's share in the user's library. */
typedef struct {
    bool is_kept; /* it may write there unasked */
    JobQueue jobs;
    KeyList recents; /* that are not yet written */
    double recents_due_s;
} LiveLibrary;

struct PadloomSynth {
    PadloomMode mode;
    uint32_t rate_hz;
    uint64_t seed;
    Reporter reporter;
    PadloomMessageHandler *message_handler; /* behind the reporter, if that takes only text */
    void *message_user;
    Setup setup;
    EngineSync *sync;
    SetupOrigin setup_origin;
    Edits edits;
    LiveLibrary library;
    BankFolders banks;
    Programs programs;
    SetlistState setlist;
    bool is_following_engine; /* the changes being made are those that the engine reported */
    PatchWatch watches[MAX_PARTS];
    double last_watched_s;
    SynthObserver *observers, host_observer;
    PadloomChangeHandler *change_handler;
    void *change_user;
    bool is_in_handler;
    ParamAddress learning;
    double learning_until_s; /* 0 when no controller is awaited */
    ZynNrpns zyn_nrpns;
    NamedTables named_tables;
    double frame_zero_s, last_timed_s; /* the timeline of timed messages */
    atomic_bool must_fade_out, must_freewheel;
    atomic_uintptr_t audio_thread; /* the last to have rendered, or THREAD_CATCHING_UP */
    atomic_int xruns;
    Dozing dozing;
};
