/* Works out a layer's plan. Audio thread. */
#pragma once

#include "engine/mix/part.h"

/* Makes the layer's plan that of this note. `expression` is the note's, smoothed. */
void plan_make(Layer *layer, const Note *note, const Expression *expression, const Timing *timing);
