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

/* A part's way into a mix. */
typedef struct {
    GainRamp gain, sends[SEND_EFFECTS];
    bool was_sounding; /* with its inserts */
} Strip;

/* One song's levels, inserts and sends. When the next song comes, the notes that still sound keep their own
 * mix, with its levels as they were. */
typedef struct Mix {
    Strip strips[MAX_PARTS];
    EffectSlot inserts[INSERT_EFFECTS], sends[SEND_EFFECTS];
    int insert_places[INSERT_EFFECTS]; /* of INSERT_PLACES; each follows its setting once the effect is out */
    GainRamp send_feeds[SEND_EFFECTS][SEND_EFFECTS];
    GainRamp output_gain;
    bool was_sounding;
    float trim_db;  /* undoes what later songs have done to the master volume */
    float unused_s; /* since its last instrument ended */
    struct Mix *older;
} Mix;

typedef struct {
    Mix *mix;          /* the present one, and through it the older ones */
    float system_gain; /* smoothed */
    GainRamp fade_gain;
    float output_fade;
    Limiter limiter;
    Meter meters[METER_COUNT];
} Mixer;
