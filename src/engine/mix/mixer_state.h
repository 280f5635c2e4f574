/* The effects and gains that all the parts share. Audio thread. */
#pragma once

#include "dsp/limiter.h"
#include "engine/mix/meter.h"
#include "engine/mix/part.h"

/* Where a block goes. */
typedef struct {
    float *left, *right;
    float *const *parts; /* left and right of each */
    int part_count;
} Outputs;

typedef struct {
    EffectSlot inserts[INSERT_EFFECTS], sends[SEND_EFFECTS];
    int insert_places[INSERT_EFFECTS]; /* one of INSERT_PLACES; it follows the setting once the effect is out
                                        */
    GainRamp send_feeds[SEND_EFFECTS][SEND_EFFECTS];
    float system_gain; /* smoothed */
    GainRamp output_gain, fade_gain;
    float output_fade;
    bool was_sounding;
    Limiter limiter;
    Meter meters[METER_COUNT];
} Mixer;
