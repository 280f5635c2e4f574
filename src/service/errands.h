/* Lets a server's thread wait while the control thread does something for it with the synth. */
#pragma once

#include <pthread.h>

#include "control/synth.h"

typedef bool ErrandFunction(PadloomSynth *synth, void *user);

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct Errand *waiting;
    bool is_shut;
    Bell *bell; /* the control thread's */
} Errands;

/* Control thread. */

void errands_init(Errands *errands, Bell *bell);
void errands_destroy(Errands *errands);

/* Runs at most one. */
void errands_poll(Errands *errands, PadloomSynth *synth);

/* Turns away those who wait, and any who come later. */
void errands_shut(Errands *errands);

/* Any other thread but the audio thread. Returns the function's result, or false if it was turned away. */
bool errands_ask(Errands *errands, ErrandFunction *run, void *user);
