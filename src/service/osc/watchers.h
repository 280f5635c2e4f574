/* The clients that watch a part's modulation, the MIDI input or the output's spectrum. Each watches for a few
 * seconds after it asks, so one that has gone costs nothing for long. Control thread. */
#pragma once

#include "control/analyzer.h"
#include "control/synth.h"
#include "service/osc/client.h"

enum { MAX_WATCHERS = 64 };

typedef struct {
    OscClient client;
    int subject;
    bool has_asked; /* since the last round */
    double until_s;
    uint64_t sent_hash;    /* of what it was last sent; 0 once it has asked */
    uint64_t earlier_hash; /* the same after the last round */
} Watcher;

/* Starts zeroed. */
typedef struct {
    Watcher at[MAX_WATCHERS];
    int count;
    Analyzer *analyzer;
    double next_round_s;
    bool is_moving; /* the last round had news, or a new watcher awaits its first */
} Watchers;

/* `subject` is a part's index, MONITOR_OUTPUT or MONITOR_INPUT. */
bool watchers_add(Watchers *watchers, OscClient client, int subject, Fault *fault);

/* Drops those of a client's host, whatever their port. */
void watchers_forget(Watchers *watchers, PadloomSynth *synth, OscClient host);
void watchers_clear(Watchers *watchers, PadloomSynth *synth);

/* Sends what has changed, at most 30 times a second. */
void watchers_poll(Watchers *watchers, PadloomSynth *synth, OscTransport transport, FftPlans *plans,
                   double now_s);
