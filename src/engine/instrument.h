/* A patch as the audio thread plays it. The control thread makes one, hands it over, and frees it when it
 * comes back; in between it is the audio thread's alone. */
#pragma once

#include "dsp/bus.h"
#include "engine/controls.h"
#include "engine/filter.h"
#include "engine/lfo.h"
#include "tables/table_set.h"

/* What each envelope and each LFO acts on. */
typedef enum { ON_AMP, ON_FILTER, ON_PITCH, MODULATION_TARGETS } ModulationTarget;

static const int envelope_params[MODULATION_TARGETS] = {P_AMP_ENV_ATTACK, P_FILTER_ENV_ATTACK,
                                                        P_PITCH_ENV_ATTACK};
static const int lfo_params[MODULATION_TARGETS] = {P_AMP_LFO_RATE, P_FILTER_LFO_RATE, P_PITCH_LFO_RATE};

typedef struct Layer {
    Controls controls;
    NumberList *lists[LAYER_PARAM_COUNT];
    TableSet *tables;
    FilterBlend filter_blend;
    Lfo continuous_lfos[MODULATION_TARGETS];
    Random random;
    struct Voice *voices; /* newest first */
    struct Instrument *instrument;
    struct Layer *next; /* in the instrument */
} Layer;

typedef struct Instrument {
    Controls controls;
    Layer *layers;
    Layer *layer_at[MAX_LAYERS];
    GainRamp gain;
    bool was_sounding;
    int voice_count;
    struct Part *part;
    struct Instrument *older; /* in the part, still playing out its notes */
} Instrument;

/* Control thread. Both return NULL when memory runs out. A layer copies its values, and borrows `tables`. */
Instrument *instrument_new(const float *patch_numbers);
Layer *layer_new(const LayerValues *values, TableSet *tables);

/* Control thread. An instrument frees its layers. Both accept NULL. */
void instrument_free(Instrument *instrument);
void layer_free(Layer *layer);

/* Whichever thread has the instrument. The place must be empty. */
void instrument_add_layer(Instrument *instrument, int index, Layer *layer);
