/* The audio thread's copy of a scope's numbers, each gliding to its latest value. */
#pragma once

#include "params/params.h"

enum { ROUTE_CONTROLS = MAX_ROUTES * ROUTE_PARAM_COUNT };
enum {
    MAX_CONTROLS = (int)ROUTE_CONTROLS > (int)MAX_SOUND_PARAMS ? (int)ROUTE_CONTROLS : (int)MAX_SOUND_PARAMS
};
_Static_assert((int)SEND_PARAM_COUNT <= (int)MAX_CONTROLS, "every scope must fit");

typedef struct {
    float value[MAX_CONTROLS];
    float target[MAX_CONTROLS];
    const ParamSpec *specs; /* NULL for MIDI controllers, which all glide */
    int spec_count;
    int moving_count;
    uint16_t moving[MAX_CONTROLS];
    bool is_moving[MAX_CONTROLS];
} Controls;

/* Any thread, until the audio thread has them. Instances lie one after another. NULL `numbers` stands for the
 * defaults. */
void controls_init(Controls *controls, ScopeId scope, int instances, const float *numbers);

/* `is_heard` is false while nothing sounds through these controls; the value then changes at once. */
void controls_set(Controls *controls, int item, float value, bool is_heard);

void controls_glide(Controls *controls, float share);

/* Returns whether anything has moved. */
static inline bool controls_tick(Controls *controls, float share)
{
    if (controls->moving_count == 0)
        return false;
    controls_glide(controls, share);
    return true;
}
