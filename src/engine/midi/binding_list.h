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

/* What may be learned. Keys and program changes are played all the time, so only the set list takes them. */
typedef enum { LEARN_NOTHING, LEARN_CONTROLLER, LEARN_BUTTON_TOO, LEARN_PROGRAMS_TOO } LearningKind;

/* The wait for a controller to learn. */
typedef struct {
    LearningKind kind;
    ControllerId learned; /* just now, so that its fine half may still follow */
    /* A controller that usually leads in a note or a program change is learned only if none follows. */
    ControllerId prefix;
    bool has_prefix;
    uint64_t prefix_due_frame;
} Learning;
