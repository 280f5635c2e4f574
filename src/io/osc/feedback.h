/* Tells subscribers of every change, whatever its cause. A change only marks its parameter, and the value is
 * read when its turn comes, so a burst costs one message and the last value is the one that arrives.
 * Control thread. */
#pragma once

#include "control/synth.h"
#include "io/osc/client.h"

enum { MAX_SUBSCRIBERS = 16 };

typedef struct Feedback Feedback;

/* NULL when memory runs out. */
Feedback *feedback_new(PadloomSynth *synth, OscTransport transport);
void feedback_free(Feedback *feedback);

/* A client may ask for values, for fader positions, or for both in turn. */
bool feedback_subscribe(Feedback *feedback, OscClient client, bool as_positions, Fault *fault);
bool feedback_unsubscribe(Feedback *feedback, OscClient client, Fault *fault);

void feedback_poll(Feedback *feedback, double now_s);
