/* Program changes: from a bank and a number to a loaded patch. Control thread. */
#pragma once

#include "control/synth.h"

/* Requests that follow one another are loaded together, so that a dial spun through the programs loads only
 * the last. */
void programs_ask(PadloomSynth *synth, int part, Program program);
void programs_load(PadloomSynth *synth);
