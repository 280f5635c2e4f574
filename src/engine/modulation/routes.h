/* Modulation routes: per-voice changes to a layer's parameters. Audio thread. */
#pragma once

#include "engine/mix/instrument.h"
#include "engine/voice/note.h"

/* The layer's parameters as one voice has them, valid until the next call for this layer. `expression` is the
 * note's, smoothed. */
const float *routes_apply(Layer *layer, const Note *note, const Expression *expression);

/* A layer has one set of tables, so these follow the part's controllers and its latest note. */
TableModulation routes_modulate_tables(const Layer *layer, const Channel *channel, const Note *latest);
