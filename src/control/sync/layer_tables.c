#include "control/sync/layer_tables.h"

#include "engine/mix/instrument.h"
#include "tables/cycle.h"

static bool order(TableStore *store, TableSet **set, const LayerValues *recipe, PitchRange keyboard)
{
    if (*set)
        return store_update_set(store, *set, recipe, keyboard);
    *set = store_add_set(store, recipe, keyboard);
    return *set != NULL;
}

static float part_number(const Settings *part, int item)
{
    return settings_number(part, (ParamAddress){SCOPE_PART, .item = item});
}

/* `oscillator` may be NULL. */
static PitchRange keyboard_of(const Settings *part, const float *layer, const float *oscillator)
{
    if (!part)
        return NO_PITCHES;
    float keys[] = {max_of(part_number(part, P_PART_KEY_LOW), LOWEST_PIANO_KEY),
                    min_of(part_number(part, P_PART_KEY_HIGH), HIGHEST_PIANO_KEY)};
    float ends[2];
    for (int i = 0; i < 2; i++) {
        float pitch = key_pitch((int)clamp(keys[i] + part_number(part, P_PART_TRANSPOSE),
                                           layer[P_LAYER_KEY_LOW], layer[P_LAYER_KEY_HIGH])) +
                      part_number(part, P_PART_DETUNE) / CENTS_PER_OCTAVE;
        ends[i] = layer_pitch(layer, pitch) + (oscillator ? layer_pitch(oscillator, pitch) - pitch : 0);
    }
    return (PitchRange){min_of(ends[0], ends[1]), max_of(ends[0], ends[1])};
}

static bool order_for_oscillator(TableStore *store, const LayerValues *layer, const LayerValues *own,
                                 const Settings *part, TableSet **sets)
{
    const float *numbers = own->numbers;
    bool is_wave = numbers[P_ADD_SIGNAL] == SIGNAL_WAVE;
    PitchRange keyboard = keyboard_of(is_wave ? part : NULL, layer->numbers, numbers);
    LayerValues recipe;
    cycle_recipe(own, P_ADD_WAVE, numbers[P_ADD_RESONATES] == SWITCH_ON ? layer : NULL,
                 numbers[P_ADD_HARMONIC_RANDOM], &recipe);
    cycle_vary_levels(&recipe, numbers[P_ADD_LEVEL_RANDOM], numbers[P_ADD_LEVEL_COMB] == SWITCH_ON);
    if (!order(store, &sets[0], &recipe, keyboard))
        return false;
    float shift = log2f(numbers[P_MODULATOR_RATIO]), follows = numbers[P_MODULATOR_FIXED] == SWITCH_OFF;
    bool has_modulator =
        part && is_wave && numbers[P_MODULATOR_TYPE] != MODULATE_OFF && numbers[P_MODULATOR_FROM] == 0;
    cycle_recipe(own, P_MODULATOR_WAVE, NULL, 0, &recipe);
    cycle_vary_levels(&recipe, numbers[P_MODULATOR_LEVEL_RANDOM],
                      numbers[P_MODULATOR_LEVEL_COMB] == SWITCH_ON);
    return order(store, &sets[1], &recipe,
                 has_modulator ? (PitchRange){follows * keyboard.low + shift, follows * keyboard.high + shift}
                               : NO_PITCHES);
}

/* A layer always has a first set, though a source with no tables leaves it empty. */
static bool order_for_layer(TableStore *store, const LayerValues *layer, const Settings *part,
                            TableSet **sets)
{
    const SourceKind *source = source_kind((int)layer->numbers[P_LAYER_SOURCE]);
    if (!source->order_tables)
        return order(store, &sets[0], layer, NO_PITCHES);
    SetOrder orders[SETS_PER_SOUND];
    int count = source->order_tables(layer, keyboard_of(part, layer->numbers, NULL), orders);
    bool ok = true;
    for (int i = 0; i < count && ok; i++)
        ok = order(store, &sets[i], &orders[i].recipe, part ? orders[i].keyboard : NO_PITCHES);
    return ok;
}

bool layer_tables_order(TableStore *store, const Settings *patch, const Settings *part, ParamAddress address,
                        TableSet *sets[SETS_PER_SOUND])
{
    LayerValues layer, own;
    if (!patch_layer_values(patch, param_layer(address), &layer))
        return false;
    bool ok = false;
    if (address.scope == SCOPE_LAYER) {
        ok = order_for_layer(store, &layer, part, sets);
    } else if (patch_sound_values(patch, address, &own)) {
        ok = order_for_oscillator(store, &layer, &own, part, sets);
        layer_values_free(&own);
    }
    layer_values_free(&layer);
    return ok;
}
