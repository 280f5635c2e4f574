/* Works out a layer's plan. Audio thread. */
#pragma once

#include "engine/mix/part.h"

/* Makes the layer's plan that of this note. `expression` is the note's, smoothed. */
void plan_make(Layer *layer, const Note *note, const Expression *expression, const float *modulators,
               const Timing *timing);

/* The layer's parameters as one voice has them, valid until the next call for this layer. `expression` is the
 * note's, smoothed. */
const float *plan_route(Layer *layer, const Note *note, const Expression *expression,
                        const float *modulators);
