/* The offset/ parameters, which move every patch. Each is the sum of the setting and the host's own share.
 * Audio thread. */
#pragma once

#include "engine/modulation/controls.h"
#include "engine/modulation/envelope.h"

enum { FIRST_OFFSET = P_OFFSET_MACRO_1, OFFSET_COUNT = MASTER_PARAM_COUNT - FIRST_OFFSET };
_Static_assert(P_OFFSET_MACRO_8 == P_OFFSET_MACRO_1 + MAX_MACROS - 1 &&
                   P_OFFSET_WIDTH == MASTER_PARAM_COUNT - 1,
               "the offsets end the master's rows, and begin with the macros'");

typedef struct Offsets {
    Controls sums; /* indexed as the master's controls are */
    float host_shares[OFFSET_COUNT];
    bool moves_macros, moves_layers, moves_envelopes;
    EnvelopeOffsets amplitude, oscillator, filter;
} Offsets;

/* `offsets` must be zeroed. */
void offsets_init(Offsets *offsets);

/* After a change to this item's setting or to the host's share of it. */
void offsets_follow(Offsets *offsets, int item, float setting, bool is_heard);

/* Returns whether anything has moved. */
bool offsets_tick(Offsets *offsets, float glide_share);

/* Moves a layer's values, but not an oscillator's, which add to those. */
void offsets_move_layer(const Offsets *offsets, float *params);

/* The mix of an effect of this type. */
float offsets_move_mix(const Offsets *offsets, int type, float mix);

static inline float offset_of(const Offsets *offsets, int item)
{
    return offsets->sums.value[item];
}
