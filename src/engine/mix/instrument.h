/* A patch as the audio thread plays it. The control thread makes one, hands it over, and frees it when it
 * comes back; in between it is the audio thread's alone. */
#pragma once

#include "dsp/bus.h"
#include "engine/mix/effect_slot.h"
#include "engine/modulation/routes.h"
#include "engine/sources/source.h"
#include "engine/voice/plan.h"
#include "filters/filter.h"
#include "tables/table_set.h"

static const int envelope_params[MODULATION_TARGETS] = {P_AMP_ENV_ATTACK, P_FILTER_ENV_ATTACK,
                                                        P_PITCH_ENV_ATTACK};
_Static_assert(ENV_ATTACK == 0 && LFO_RATE == 0 && FILTER_TYPE == 0, "these rows stand for their groups");
static const int lfo_params[MODULATION_TARGETS] = {P_AMP_LFO_RATE, P_FILTER_LFO_RATE, P_PITCH_LFO_RATE};

typedef struct Layer {
    Controls controls;
    NumberList *lists[MAX_SOUND_PARAMS];
    TableSet *tables, *second_tables; /* as layer_tables.h describes them */
    const SourceKind *source;         /* NULL for pad, and for an oscillator */
    SourceMemory *source_memory;
    /* An additive oscillator is played as a layer is, with a voice of its own inside each of its parent's. */
    struct Layer *oscillators[MAX_OSCILLATORS], *parent;
    ShapingCurve curve; /* the last that a wave source's note began with */
    FilterBlend filter_blend;
    Lfo continuous_lfos[MODULATION_TARGETS];
    bool is_routed_stale;
    /* Among `wires`. The first two keep notes from sharing a plan, and the last a plan from lasting. */
    bool has_note_routes, has_pressure_routes, has_moving_routes;
    Wires wires, morph_wires, table_wires;
    Wires working_wires; /* `wires` without the resting routes, which only an offset can set to work */
    Wires varying_wires; /* `wires` to whatever differs from note to note, or a modulator moves */
    unsigned routed_parts, varying_parts; /* of the plan, that `wires` and `varying_wires` reach */
    Plan plan;
    uint32_t modulated_epoch;       /* in which its tables last followed the controllers */
    float routed[MAX_SOUND_PARAMS]; /* the values, as routes leave them for one voice */
    Random random;
    int output;           /* one of LAYER_OUTPUTS, as it was when the layer last began to sound */
    struct Voice *voices; /* newest first */
    struct Instrument *instrument;
    struct Layer *next; /* in the instrument */
} Layer;

enum { MAX_HELD_KEYS = 32 }; /* that a one-note patch can fall back to */

typedef struct Instrument {
    Controls controls;
    const float *routed; /* the controls as routes leave them; NULL while none does */
    Matrix matrix;
    struct Mix *mix;    /* the one that it was loaded into */
    int transposition;  /* the part's, kept for the keys that are still down after its song */
    float detune_cents; /* likewise */
    Layer *layers;
    Layer *layer_at[MAX_LAYERS];
    EffectSlot effects[PATCH_EFFECTS];
    Ramp dry_to_next[PATCH_EFFECTS], wet_to_next[PATCH_EFFECTS];
    GainRamp gain;
    bool was_sounding;
    float retired_s; /* since the last voice ended, once the part has another instrument */
    int voice_count;

    /* A note belongs to the patch that it began with. */
    Note latest; /* its serial is 0 until one has been played */
    int held_count;
    uint8_t held_keys[MIDI_KEYS]; /* how many of those are on each key */
    Note held[MAX_HELD_KEYS];     /* oldest first */

    struct Part *part;
    struct Instrument *older; /* in the part, still playing out its notes */
} Instrument;

static inline bool instrument_is_sounding(const Instrument *instrument)
{
    bool is_sounding = instrument->voice_count > 0;
    for (int i = 0; i < PATCH_EFFECTS; i++)
        is_sounding |= instrument->effects[i].is_awake;
    return is_sounding;
}

static inline void instrument_end_tails(Instrument *instrument, float fade_s)
{
    for (int i = 0; i < PATCH_EFFECTS; i++)
        effect_slot_end_tail(&instrument->effects[i], fade_s);
}

/* The layer or oscillator that an address lies in, or NULL. */
static inline Layer *instrument_find(const Instrument *instrument, ParamAddress address)
{
    Layer *layer = instrument ? instrument->layer_at[param_layer(address)] : NULL;
    return layer && address.scope == SCOPE_OSCILLATOR ? layer->oscillators[address.index % MAX_OSCILLATORS]
                                                      : layer;
}

/* The pitch at which a layer plays a key's pitch, before any modulation. */
static inline float layer_pitch(const float *params, float key_pitch)
{
    float hz = params[P_PITCH_FREQUENCY];
    return params[P_PITCH_KEY_TRACK] * key_pitch + (hz == REFERENCE_HZ ? 0 : log2f(hz / REFERENCE_HZ)) +
           (100 * params[P_PITCH_COARSE] + params[P_PITCH_FINE]) * (1 / CENTS_PER_OCTAVE);
}

/* Control thread. Both return NULL when memory runs out. A layer copies its values, and is lent its tables.
 */
Instrument *instrument_new(const float *patch_numbers);
Layer *layer_new(ScopeId scope, const LayerValues *values, const SourceKind *source,
                 SourceMemory *source_memory);

/* Control thread. An instrument frees its layers and effects. Both accept NULL. */
void instrument_free(Instrument *instrument);
void layer_free(Layer *layer);

/* Whichever thread has the instrument. The place must be empty. */
void instrument_add_layer(Instrument *instrument, int index, Layer *layer);

/* Works out every wire afresh. Whichever thread has the instrument. */
void instrument_connect_routes(Instrument *instrument);
