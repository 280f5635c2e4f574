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

/* The wait for a controller to learn. */
typedef struct {
    bool is_on;
    ControllerId learned; /* just now, so that its fine half may still follow */
    /* A controller that usually leads in a note or a program change is learned only if none follows. */
    ControllerId prefix;
    bool has_prefix;
    uint64_t prefix_due_frame;
} Learning;

struct Engine;

/* Audio thread. Returns whether the controller is bound, or has just been learned. */
bool bindings_move(struct Engine *engine, ControllerId controller, Movement movement);

/* The same answer, with nothing moved. */
bool bindings_want(const struct Engine *engine, ControllerId controller);

/* Call the first at each note and program change, and the second once a tick. */
void bindings_forget_prefix(struct Engine *engine);
void bindings_tick(struct Engine *engine);
