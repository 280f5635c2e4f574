/* Which of OSCQuery's clients listen to which parameters, and the changes on their way to them. The changes
 * come from a feedback of its own, and so keep the pace of OSC's. Control thread. */
#pragma once

#include "service/osc/feedback.h"
#include "service/web/listener.h"

enum { MOST_LISTENED = 1 << 16 };

typedef struct {
    ParamAddress *addresses; /* sorted by their bytes */
    size_t count, capacity;
} Listened;

typedef struct {
    PadloomSynth *synth;
    Link *links; /* one for each place */
    Feedback *feedback;
    Listened by[MAX_CLIENTS];
} Listening;

/* Destroy it whether or not this succeeds. It must stay in place. */
bool listening_init(Listening *listening, PadloomSynth *synth, Link *links);
void listening_destroy(Listening *listening);

bool listening_add(Listening *listening, int place, ParamAddress address, Fault *fault);
void listening_remove(Listening *listening, int place, ParamAddress address);
void listening_forget(Listening *listening, int place);

void listening_poll(Listening *listening, double now_s);
