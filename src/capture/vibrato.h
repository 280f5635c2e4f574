/* Follows a note's pitch, finds its vibrato, and makes a copy without either, whose partials stand
 * still. Any thread but the audio thread. */
#pragma once

#include "capture/extent.h"
#include "capture/pitch.h"

typedef struct {
    double depth_cents; /* 0 for none */
    double rate_hz;
    double delay_s, fade_in_s;
} Vibrato;

/* `straight` is left empty if the pitch stands still already, and when memory runs out, which gives false. */
bool vibrato_take_out(const Clip *recording, FftPlans *plans, const Extent *extent, Series series,
                      Clip *straight, Vibrato *vibrato);
