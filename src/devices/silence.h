/* Ends a synth's sound between one audio output and the next. Control thread, while no audio thread runs. */
#pragma once

#include "padloom/padloom.h"

/* Lifts every key and pedal, and renders the fade here, so that the next output does not begin with it. */
void silence_synth(PadloomSynth *synth, uint32_t rate_hz);
