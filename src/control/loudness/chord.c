#include "control/loudness/chord.h"

#include <stdlib.h>

#include "base/memory.h"
#include "engine/mix/instrument.h"
#include "tables/cycle.h"
#include "tables/partials.h"
#include "tables/positions.h"

static const int chord_keys[] = {48, 55, 64, 72};
enum { CHORD_NOTES = COUNT_OF(chord_keys), MIDDLE_KEY = 60, STEPS_PER_SLICE = 4, FIRST_STEPS = 32 };
#define VELOCITY (100.0F / 127)
#define ANY_TEMPO_BPM 120

/* The power of a wave's partials, by their distance in semitones from its fundamental. */
enum { FUNDAMENTAL_BAND = 12 };
typedef PowerSlice Timbre;

/* What the envelopes and LFOs of a layer or an oscillator do to a note, in each slice. */
typedef struct {
    float gains[POWER_SLICES], cutoffs_hz[POWER_SLICES], pitches[POWER_SLICES];
} Course;

/* A layer's notes on their way. */
typedef struct {
    const LayerValues *layer;
    FftPlans *plans;
    Course courses[CHORD_NOTES];
    PowerMap filtered[CHORD_NOTES], direct[CHORD_NOTES]; /* bound for the layer's filter, or round it */
} Chord;

static float tremolo_gain(const float *params, float swing)
{
    float lowest = db_to_gain(-2 * params[P_AMP_LFO_DEPTH]);
    if (params[P_AMP_LFO_CURVE] == TREMOLO_DB || params[P_AMP_LFO_DEPTH] == 0)
        return db_to_gain(params[P_AMP_LFO_DEPTH] * swing);
    return lerp(params[P_AMP_LFO_CURVE] == TREMOLO_LINEAR ? lowest : -lowest, 1, 0.5F + 0.5F * swing);
}

/* An envelope and an LFO, from key-down. */
typedef struct {
    EnvelopeShape shape;
    Envelope envelope;
    const float *lfo_params;
    Lfo lfo;
    Random random;
    float pitch, age_s, swing;
} Movement;

static Movement movement_start(const LayerValues *values, int target, float pitch)
{
    Movement movement = {envelope_shape(values->numbers, values->lists, envelope_params[target]),
                         .lfo_params = values->numbers + lfo_params[target], .pitch = pitch};
    envelope_start(&movement.envelope, &movement.shape, pitch);
    lfo_start(&movement.lfo, movement.lfo_params, NULL, &movement.random);
    return movement;
}

static void movement_advance(Movement *movement, float step_s)
{
    envelope_advance(&movement->envelope, &movement->shape, step_s);
    movement->age_s += step_s;
    if (movement->lfo_params[LFO_DEPTH] == 0 || movement->age_s <= movement->lfo_params[LFO_DELAY])
        return;
    lfo_advance(&movement->lfo, movement->lfo_params, NULL, step_s, movement->pitch, ANY_TEMPO_BPM,
                &movement->random);
    movement->swing = movement->lfo.value;
}

/* Where a step begins, as a share of its slice. The first ones are short, as a click may be all there is. */
static float step_start(int slice, int step)
{
    return slice == 0 ? square((float)step / FIRST_STEPS) : (float)step / STEPS_PER_SLICE;
}

/* Each step is taken at its middle. The cutoff and the pitch count as far as the note is loud then. */
static Course course_of(const LayerValues *values, float key, float delay_s)
{
    const float *params = values->numbers;
    Movement amp = movement_start(values, ON_AMP, key), filter = movement_start(values, ON_FILTER, key);
    EnvelopeShape bend_shape = envelope_shape(params, values->lists, P_PITCH_ENV_ATTACK);
    Envelope bend;
    envelope_start(&bend, &bend_shape, key);
    float level = db_to_gain(params[P_AMP_VOLUME]) *
                  lerp(1, powf(VELOCITY, params[P_AMP_VELOCITY_CURVE]), params[P_AMP_VELOCITY]);
    float resting_octaves = params[P_FILTER_KEY_TRACK] * key +
                            params[P_FILTER_VELOCITY] * (powf(VELOCITY, params[P_FILTER_VELOCITY_CURVE]) - 1);
    float punch = (db_to_gain(params[P_PUNCH_LEVEL]) - 1) * powf(VELOCITY, params[P_PUNCH_VELOCITY_CURVE]);
    Course course;
    for (int slice = 0; slice < POWER_SLICES; slice++) {
        float sum = 1e-20F, octaves = 0, cents = 0;
        for (int step = 0; step_start(slice, step) < 1; step++) {
            float start = step_start(slice, step), share = step_start(slice, step + 1) - start;
            float step_s = ((float)slice + start + share / 2) * SLICE_S - delay_s - amp.age_s;
            if (step_s <= 0)
                continue;
            movement_advance(&amp, step_s);
            movement_advance(&filter, step_s);
            envelope_advance(&bend, &bend_shape, step_s);
            float boost = 1 + punch * max_of(0, 1 - amp.age_s / max_of(params[P_PUNCH_TIME], 1e-4F));
            float power = share * square(amp.envelope.value * boost * tremolo_gain(params, amp.swing));
            sum += power;
            octaves += power * (params[P_FILTER_ENV_DEPTH] * filter.envelope.value +
                                params[P_FILTER_LFO_DEPTH] * filter.swing);
            cents += power * params[P_PITCH_ENV_DEPTH] * bend.value;
        }
        course.gains[slice] = square(level) * sum;
        course.cutoffs_hz[slice] = min_of(params[P_FILTER_CUTOFF] * exp2f(resting_octaves + octaves / sum),
                                          params[P_FILTER_CEILING]);
        course.pitches[slice] = layer_pitch(params, key) + cents / sum / CENTS_PER_OCTAVE;
    }
    return course;
}

static void timbre_add(Timbre *timbre, double ratio, float amplitude)
{
    int band = ratio > 0 && amplitude > 0 ? FUNDAMENTAL_BAND + (int)lroundf(12 * log2f((float)ratio)) : -1;
    if (band >= 0 && band < POWER_BANDS)
        timbre->bands[band] += square(amplitude);
}

/* One pitch stands for the whole chord, as shaping a wave takes longer than all the rest. */
static bool timbre_of_wave(const LayerValues *recipe, float pitch, FftPlans *plans, Timbre *timbre)
{
    Partials partials;
    if (!partials_sketch(recipe, REFERENCE_HZ * exp2f(clamp(pitch, -8, 8)), plans, &partials))
        return false;
    for (int i = 0; i < partials.count; i++)
        timbre_add(timbre, partials.at[i].ratio, partials.at[i].amplitude);
    return true;
}

/* Whatever lies under the top band is brought to the level of a table. */
static void add_timbre(PowerSlice *slice, const Timbre *timbre, float pitch, float gain)
{
    int shift = A4_BAND - FUNDAMENTAL_BAND + (int)lroundf(12 * clamp(pitch, -16, 16));
    int end = clamp_int(POWER_BANDS - shift, 0, POWER_BANDS);
    float sum = 0;
    for (int band = 0; band < end; band++)
        sum += timbre->bands[band];
    float scale = sum > 1e-20F ? gain * square(TABLE_RMS) / sum : 0;
    for (int band = shift < 0 ? -shift : 0; band < end; band++)
        slice->bands[band + shift] += scale * timbre->bands[band];
}

static void add_noise(PowerSlice *slice, bool is_white)
{
    for (int band = 0; band < POWER_BANDS; band++)
        slice->bands[band] = is_white ? fast_exp2((float)band / 12) : 1;
    power_scale(slice, square(TABLE_RMS) / power_sum(slice));
}

/* A modulator swings the pitch, which is taken at four moments of its cycle; or it takes a share of the
 * level. */
static void add_modulated(PowerSlice *slice, const Timbre *timbre, const float *params, float pitch,
                          float amount)
{
    static const float swings[] = {0.92F, 0.38F, -0.38F, -0.92F};
    int type = (int)params[P_MODULATOR_TYPE];
    float level = db_to_gain(params[P_MODULATOR_LEVEL]), tracked = params[P_MODULATOR_KEY_TRACK] * pitch;
    amount *= powf(VELOCITY, params[P_MODULATOR_VELOCITY_CURVE]);
    if (type <= MODULATE_RING) {
        float mix = min_of(1, amount * exp2f(min_of(tracked, 0)) * params[P_MODULATOR_MIX]);
        add_timbre(slice, timbre, pitch,
                   square(1 - mix) + square(mix * level) / (type == MODULATE_RING ? 2.0F : 1));
        return;
    }
    float ratio = params[P_MODULATOR_RATIO] * (params[P_MODULATOR_FIXED] == SWITCH_ON ? exp2f(-pitch) : 1);
    float reach = amount * exp2f(tracked) * params[P_MODULATOR_INDEX] * level *
                  (type == MODULATE_FREQUENCY ? 1 : ratio);
    for (size_t i = 0; i < COUNT_OF(swings); i++)
        add_timbre(slice, timbre, pitch + log2f(max_of(fabsf(1 + reach * swings[i]), 0.7F)),
                   1.0F / (int)COUNT_OF(swings));
}

static void add_oscillator_note(Chord *chord, const LayerValues *own, const Timbre *timbre, int note)
{
    const float *params = own->numbers;
    float key = key_pitch(chord_keys[note]);
    Course course = course_of(own, key, params[P_ADD_DELAY]);
    EnvelopeShape shape = {params + P_MODULATOR_ENV_ATTACK, own->lists[P_MODULATOR_ENV_POINTS],
                           .is_db = params[P_MODULATOR_ENV_CURVE] == AMP_CURVE_DB};
    Envelope amount;
    envelope_start(&amount, &shape, key);
    PowerMap *map = params[P_ADD_BYPASS] == SWITCH_ON ? &chord->direct[note] : &chord->filtered[note];
    for (int slice = 0; slice < POWER_SLICES; slice++) {
        PowerSlice sound = {0};
        float pitch = chord->courses[note].pitches[slice] + course.pitches[slice] - key;
        envelope_advance(&amount, &shape, slice == 0 ? SLICE_S / 2 : SLICE_S);
        if (params[P_ADD_SIGNAL] != SIGNAL_WAVE)
            add_noise(&sound, params[P_ADD_SIGNAL] == SIGNAL_WHITE);
        else if (params[P_MODULATOR_TYPE] != MODULATE_OFF)
            add_modulated(&sound, timbre, params, pitch, amount.value);
        else
            add_timbre(&sound, timbre, pitch, 1);
        power_filter(&sound, params + P_FILTER_TYPE, own->lists + P_FILTER_TYPE, course.cutoffs_hz[slice]);
        power_add(&map->slices[slice], &sound, course.gains[slice]);
    }
}

static bool plays(const LayerValues *layer, int note)
{
    const float *params = layer->numbers;
    return params[P_LAYER_MUTE] == SWITCH_OFF && (float)chord_keys[note] >= params[P_LAYER_KEY_LOW] &&
           (float)chord_keys[note] <= params[P_LAYER_KEY_HIGH];
}

static bool add_oscillator(Chord *chord, const LayerValues *own)
{
    const float *params = own->numbers;
    if (params[P_ADD_SIGNAL] == SIGNAL_OFF || params[P_ADD_SIGNAL] == SIGNAL_CONSTANT)
        return true;
    LayerValues recipe;
    cycle_recipe(own, P_ADD_WAVE, params[P_ADD_RESONATES] == SWITCH_ON ? chord->layer : NULL, 0, &recipe);
    recipe.numbers[P_PAD_STRETCH] = 1;
    float key = key_pitch(MIDDLE_KEY),
          pitch = layer_pitch(chord->layer->numbers, key) + layer_pitch(params, key) - key;
    Timbre timbre = {0};
    if (params[P_ADD_SIGNAL] == SIGNAL_WAVE && !timbre_of_wave(&recipe, pitch, chord->plans, &timbre))
        return false;
    for (int note = 0; note < CHORD_NOTES; note++)
        if (plays(chord->layer, note))
            add_oscillator_note(chord, own, &timbre, note);
    return true;
}

static bool add_oscillators(Chord *chord, const Settings *patch, int layer)
{
    bool ok = true;
    for (int index = layer * MAX_OSCILLATORS; ok && index < (layer + 1) * MAX_OSCILLATORS; index++) {
        if (!patch_has_oscillator(patch, index))
            continue;
        LayerValues own;
        if (!patch_sound_values(patch, (ParamAddress){SCOPE_OSCILLATOR, .index = index}, &own))
            return false;
        ok = add_oscillator(chord, &own);
        layer_values_free(&own);
    }
    return ok;
}

/* The pad and the subtractive source. */
static bool add_partials(Chord *chord)
{
    const LayerValues *layer = chord->layer;
    Timbre timbre = {0};
    if (layer->numbers[P_LAYER_SOURCE] == SOURCE_SUB) {
        const NumberList *levels = layer->lists[P_SUB_HARMONICS];
        for (int i = 0; i < list_length(levels); i++)
            timbre_add(&timbre, position_of(layer->numbers + P_SUB_POSITIONS, i + 1, 1), levels->values[i]);
    } else if (!timbre_of_wave(layer, layer_pitch(layer->numbers, key_pitch(MIDDLE_KEY)), chord->plans,
                               &timbre)) {
        return false;
    }
    for (int note = 0; note < CHORD_NOTES; note++)
        for (int slice = 0; slice < POWER_SLICES && plays(layer, note); slice++)
            add_timbre(&chord->filtered[note].slices[slice], &timbre, chord->courses[note].pitches[slice], 1);
    return true;
}

static void mix_notes(Chord *chord, PowerMap *output)
{
    const LayerValues *layer = chord->layer;
    for (int note = 0; note < CHORD_NOTES; note++) {
        for (int slice = 0; slice < POWER_SLICES && plays(layer, note); slice++) {
            PowerSlice *sound = &chord->filtered[note].slices[slice];
            power_filter(sound, layer->numbers + P_FILTER_TYPE, layer->lists + P_FILTER_TYPE,
                         chord->courses[note].cutoffs_hz[slice]);
            power_add(sound, &chord->direct[note].slices[slice], 1);
            power_add(&output->slices[slice], sound, chord->courses[note].gains[slice]);
        }
    }
}

bool chord_add_layer(const Settings *patch, int layer, FftPlans *plans, PowerMap outputs[OUTPUT_DRY + 1])
{
    LayerValues values;
    if (!patch_layer_values(patch, layer, &values))
        return false;
    bool is_heard = false;
    for (int note = 0; note < CHORD_NOTES; note++)
        is_heard |= plays(&values, note);
    Chord *chord = is_heard ? calloc(1, sizeof *chord) : NULL;
    bool ok = !is_heard;
    if (chord) {
        chord->layer = &values;
        chord->plans = plans;
        for (int note = 0; note < CHORD_NOTES; note++)
            chord->courses[note] = course_of(&values, key_pitch(chord_keys[note]), 0);
        ok = values.numbers[P_LAYER_SOURCE] == SOURCE_ADD ? add_oscillators(chord, patch, layer)
                                                          : add_partials(chord);
        mix_notes(chord, &outputs[(int)values.numbers[P_LAYER_OUTPUT]]);
    }
    free(chord);
    layer_values_free(&values);
    return ok;
}
