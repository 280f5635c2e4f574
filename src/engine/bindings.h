/* MIDI learn: controllers bound to parameters. The control thread makes the list; audio plays it. */
#pragma once

#include "params/params.h"

typedef struct {
    int type;    /* BINDING_... */
    int channel; /* CHANNEL_... */
    int number;
} ControllerId;

typedef struct {
    ControllerId controller;
    ParamAddress target;
    float low, high; /* positions in the target's travel */
    int mode;
    /* For pickup. */
    float last_position; /* of the controller; NaN until it has moved */
    float last_value;    /* that it set; NaN while it has not caught the parameter */
} Binding;

/* Release it with free(). */
typedef struct {
    int count;
    Binding at[];
} Bindings;

/* A controller's movement. An encoder's steps are in `data`, unless an increment message gave `steps`. */
typedef struct {
    float position;
    int data;
    int steps;
} Movement;

struct Engine;

/* Audio thread. Returns whether the controller is bound, or has just been learned. */
bool bindings_move(struct Engine *engine, ControllerId controller, Movement movement);

/* The same answer, with nothing moved. */
bool bindings_want(const struct Engine *engine, ControllerId controller);
