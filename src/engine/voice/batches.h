/* Runs voices through the kernel, as many at a time as it has lanes. Audio thread. */
#pragma once

#include "engine/voice/ramps.h"

typedef struct {
    Voice *voices[MAX_LANES];
    int count;
} Batch;

typedef struct {
    Batch batch; /* being filled */
    const Kernel *kernel;
    VoiceStepper *step_voices; /* the one that goes with it */
    const Kernel *widest_used; /* since `sum` was last collected */
    LaneBlock signal;
    LaneBlock sum;
    FilterScratch filter_scratch;
    /* For the idle lanes. */
    TableHead spare_head;
    MorphHead spare_morph; /* also for those that read a single spectrum */
    StereoGain spare_gain;
    float silence[2 * TICK_FRAMES];
} Batcher;

void batcher_init(Batcher *batcher, const Kernel *kernel);

/* Renders a layer's voices from the present frame, within the tick. The last few may wait for the next
 * layer's. */
void batcher_add_layer(Batcher *batcher, const Layer *layer, int frames, const Timing *timing);

/* Adds all that was rendered since the last call to a bus. */
void batcher_collect(Batcher *batcher, Bus *bus, int frames, const Timing *timing);
