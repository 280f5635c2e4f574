/* Runs voices through the kernel, as many at a time as it has lanes. Audio thread. */
#pragma once

#include "engine/voice.h"

typedef struct {
    const Kernel *kernel;
    const Kernel *widest_used; /* since `sum` was last collected */
    LaneBlock signal;
    LaneBlock sum;
    FilterScratch filter_scratch;
    /* For the idle lanes. */
    TableHead spare_head;
    SvfSection spare_section;
    StereoGain spare_gain;
    float silence[2 * TICK_FRAMES];
} Renderer;

void renderer_init(Renderer *renderer, const Kernel *kernel);

/* Renders a layer's voices from the present frame, within the tick. */
void renderer_add_layer(Renderer *renderer, const Layer *layer, int frames, const Timing *timing);

/* Adds all that was rendered since the last call to a bus. */
void renderer_collect(Renderer *renderer, Bus *bus, int frames);
