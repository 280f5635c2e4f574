/* A setup that uses every feature, and playing that stirs them all. The block-size and real-time tests
 * share these, so a feature added here is covered by both. */
#pragma once

#include "dsp/random.h"

/* A sine, which gains a second harmonic and then trades it for a third. */
#define SMALL_WAVETABLE "3 frames of 3: eJxjiGcAAQUDEPlBn4EhgOEVWMSvFESGAsnDAFFBBVk"

extern const char busy_settings[];

void busy_message(Random *random, uint8_t bytes[3]);
