/* Carries out ZynAddSubFX's effect NRPNs. Control thread. */
#pragma once

#include "import/xiz/effects.h"

/* Some of our parameters depend on several of its own, so each slot's are remembered. */
typedef struct {
    ZynEffect effects[INSERT_EFFECTS + SEND_EFFECTS + MAX_PARTS * PATCH_EFFECTS];
} ZynNrpns;

struct PadloomSynth;

/* The address's item is ZynAddSubFX's parameter number. */
void zyn_nrpn_apply(struct PadloomSynth *synth, ParamAddress address, int value);
