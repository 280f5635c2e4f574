/* Tells subscribers of every change, whatever its cause. A change only marks its parameter, and the value is
 * read when its turn comes, so a burst costs one message and the last value is the one that arrives.
 * Control thread. */
#pragma once

#include "control/synth.h"
#include "service/osc/client.h"

enum { MAX_SUBSCRIBERS = 16 };

typedef struct Feedback Feedback;

/* NULL when memory runs out. */
Feedback *feedback_new(PadloomSynth *synth, OscTransport transport);
void feedback_free(Feedback *feedback);

typedef enum {
    FEEDBACK_VALUES,
    FEEDBACK_POSITIONS,
    FEEDBACK_BRIEF, /* values, but only /loaded after a load */
} FeedbackKind;

/* A client may ask for several kinds in turn. */
bool feedback_subscribe(Feedback *feedback, OscClient client, FeedbackKind kind, Fault *fault);
bool feedback_unsubscribe(Feedback *feedback, OscClient client, Fault *fault);
void feedback_forget(Feedback *feedback, OscClient host);

void feedback_poll(Feedback *feedback, double now_s);

/* When it next has changes to send; INFINITY if none waits. */
double feedback_due_s(const Feedback *feedback);
