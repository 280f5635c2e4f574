/* Carries out ZynAddSubFX's effect NRPNs. Control thread. */
#pragma once

#include "control/synth.h"

/* The address's item is ZynAddSubFX's parameter number. */
void zyn_nrpn_apply(PadloomSynth *synth, ParamAddress address, int value);
