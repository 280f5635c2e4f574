/* Moves the parameters that controllers are bound to, and learns new controllers. Audio thread. */
#pragma once

#include "engine/state.h"

/* A controller's movement. An encoder's steps are in `data`, unless an increment message gave `steps`. */
typedef struct {
    float position;
    int data;
    int steps;
} Movement;

/* Returns whether the controller is bound, or has just been learned. */
bool bindings_move(Engine *engine, ControllerId controller, Movement movement);

/* The same answer, with nothing moved. */
bool bindings_want(const Engine *engine, ControllerId controller);

/* Call the first at each note and program change, and the second once a tick. */
void bindings_forget_prefix(Engine *engine);
void bindings_tick(Engine *engine);
