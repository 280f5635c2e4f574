/* ZynAddSubFX's effect parameters, which run from 0 to 127, in our terms. Any thread. */
#pragma once

#include "params/params.h"

enum { ZYN_EFFECT_PARAMS = 50 };

/* What depends on the sample rate there is taken at this one. */
#define ZYN_RATE_HZ 48000.0F
#define ZYN_BLOCK_S (32 / ZYN_RATE_HZ) /* how often its plug-in moves its modulators */

typedef struct {
    int type; /* up to EFFECT_DYNAMIC they are in its order; of any other, only volume and pan count */
    bool is_send;
    uint8_t values[ZYN_EFFECT_PARAMS];
} ZynEffect;

/* As an insert. A preset that does not exist stands for the last. */
ZynEffect zyn_effect_preset(int type, int preset);

/* Fills in every number, within its range. The dynamic filter's own filter is left at its defaults. */
void zyn_effect_translate(const ZynEffect *effect, float numbers[FX_PARAM_COUNT]);

/* For an effect that is loaded rather than edited: starts its translated sweep where theirs starts. */
void zyn_effect_start_sweep(const ZynEffect *effect, float numbers[FX_PARAM_COUNT]);
