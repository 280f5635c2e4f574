/* The one interface behind which every effect lies. The control thread makes and frees an effect; all else
 * is the audio thread's. An effect gives the same samples however a tick is cut into spans. */
#pragma once

#include "dsp/delay.h"
#include "dsp/per_kernel.h"
#include "effects/sweep.h"
#include "params/row_order.h"

typedef struct {
    const float *params; /* indexed by FX_... */
    float rate_hz, frame_s, tick_s, tempo_bpm;
    const Sweep *sweep;
    bool is_new;       /* the values are set at once, rather than ramped across the tick */
    bool is_dry_heard; /* in this tick */
} EffectAim;

typedef struct {
    int first_row, last_row; /* its own parameters */
    bool has_sweep;          /* the first rows are an LFO's */
    bool is_diffuse;         /* wet and dry add as powers, and a tail follows the input */
    bool pans_input;
    bool delays_dry;
    bool keeps_arena; /* it holds tables rather than sound */
    size_t state_bytes;
    /* Control thread, on zeroed state; once to measure the arena, then in earnest. `values` stays in place.
     */
    void (*prepare)(void *state, const EffectValues *values, float rate_hz, Arena *arena);
    /* Once a tick. Returns how long the effect can be silent and still hold sound. */
    float (*aim)(void *state, const EffectAim *aim);
    /* Turns `wet` from the input into the wet sound. It is given `dry` only if it delays that to match. */
    void (*run)(void *state, Bus *wet, Bus *dry, Span span);
    /* Only for an effect that is a fixed filter: the wet sound's gain as last aimed, in cycles per frame. */
    double _Complex (*gain_at)(const void *state, double frequency);
} EffectKind;

#define EFFECT_ROWS(id) .first_row = FX_FIRST_OF_##id, .last_row = FX_LAST_OF_##id

/* The values of a type or a preset end at the first unused place. Patches rely on them, so they are
 * permanent. */
enum { MAX_PRESET_VALUES = 8 };

typedef struct {
    int item;
    float number;
} PresetValue;

/* A choice of `type`. Types may share a kind, and differ only in their defaults. */
typedef struct {
    const EffectKind *kind;
    PresetValue defaults[MAX_PRESET_VALUES];
} EffectType;

typedef struct {
    int type;
    PresetValue values[MAX_PRESET_VALUES];
} EffectPreset;

/* Each is in its effect's file. */
#define EFFECT_TYPE(id, position, name) DECLARE_PER_KERNEL(const EffectType, effect_type_##name);
#define EFFECT_PRESET(id, position, name) extern const EffectPreset effect_preset_##name;
#include "params/effect_list.def"

const EffectType *effect_type(int type);

/* NULL for EFFECT_OFF. */
const EffectKind *effect_kind(int type);

typedef struct {
    const EffectKind *kind;
    EffectValues values; /* as made */
    void *state, *first_state;
    Arena arena;
    size_t cleared_floats;
} Effect;

/* Takes the lists over. The type must not be off. NULL when memory runs out. */
Effect *effect_new(const EffectValues *values, float rate_hz, const Kernel *kernel);

/* Accepts NULL. */
void effect_free(Effect *effect);

/* Equal for values that one effect can serve, and 0 for the type off. */
uint64_t effect_key(const EffectValues *values);

/* Empties a bounded share of the effect's memory. Returns true once it is as new. */
bool effect_clear_some(Effect *effect);

/* The dry and wet gains at a mix. */
void effect_mix_gains(const EffectKind *kind, float mix, float *dry, float *wet);

/* Whether a kind heeds this one of the FX_... rows: all do those from the preset to the pan. */
static inline bool effect_uses_row(const EffectKind *kind, int item)
{
    return item <= FX_PAN || (kind && item >= kind->first_row && item <= kind->last_row);
}

/* A time that follows the tempo if `beats` is above 0. */
static inline float effect_time_s(const EffectAim *aim, float time_s, float beats, float longest_s)
{
    return beats > 0 ? min_of(beats * 60 / aim->tempo_bpm, longest_s) : time_s;
}

/* The gain with which the distortion makes up for its drive. */
#define distortion_makeup PER_KERNEL(distortion_makeup)
float distortion_makeup(int shape, float drive);
