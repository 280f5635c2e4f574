/* The state of record: the values that have been set, and the defaults for the rest. Control thread. */
#pragma once

#include "params/params.h"
#include "params/value.h"

typedef struct {
    ParamAddress address; /* with part 0, so that a patch can move between parts */
    Value value;
    int line; /* of the file that it came from; else 0 */
} Setting;

/* Sorted by address. All zeros is empty. */
typedef struct {
    Setting *entries;
    size_t count, capacity;
} Settings;

typedef struct {
    Settings master;
    Settings parts[MAX_PARTS];
    Settings patches[MAX_PARTS];
} Setup;

const Setting *settings_find(const Settings *settings, ParamAddress address);

/* Makes sure that the next settings_put() has room. False when memory runs out. */
bool settings_reserve(Settings *settings);

/* Takes the value over. */
void settings_put(Settings *settings, ParamAddress address, Value value, int line);

/* Both steps in one. When memory runs out it frees the value, and returns false. */
bool settings_add(Settings *settings, ParamAddress address, Value value);
void settings_unset(Settings *settings, ParamAddress address);
void settings_clear(Settings *settings);

/* False when memory runs out; `to` is then empty. */
bool settings_copy(const Settings *from, Settings *to);

bool settings_are_same(const Settings *a, const Settings *b);

/* The text that has been set, or else `otherwise`. */
const char *settings_text(const Settings *settings, ParamAddress address, const char *otherwise);

float settings_number(const Settings *settings, ParamAddress address);

/* Fills in all the numbers of one instance of a scope. */
void settings_numbers(const Settings *settings, ScopeId scope, int index, float *numbers);

/* Whether anything in that instance has been set. */
bool settings_mention(const Settings *settings, ScopeId scope, int index);

/* A patch has layer 1, and every other that it mentions. An additive layer has its oscillators likewise. */
bool patch_has_layer(const Settings *patch, int layer);
bool patch_has_oscillator(const Settings *patch, int index);

/* Whether any of the layer's pad/morph_ rows has been set. */
bool patch_has_second_spectrum(const Settings *patch, int layer);

/* Makes even an empty patch count as there, so that its part exists. False when memory runs out. */
bool patch_mark_present(Settings *patch);

/* Copies a layer's values, to be freed with layer_values_free(). False when memory runs out. */
bool patch_layer_values(const Settings *patch, int layer, LayerValues *values);
bool patch_sound_values(const Settings *patch, ParamAddress instance, LayerValues *values);
void layer_values_free(LayerValues *values);

/* Copies the values of the effect that `slot` lies in; the caller owns the lists. False when memory runs out.
 */
bool settings_effect_values(const Settings *settings, ParamAddress slot, EffectValues *values);

/* Where a setup keeps a parameter. */
Settings *setup_settings(Setup *setup, ParamAddress address);
const Settings *setup_settings_const(const Setup *setup, ParamAddress address);

/* A setup has part 1, and every other part that it mentions. */
bool setup_has_part(const Setup *setup, int part);

float setup_number(const Setup *setup, ParamAddress address);

/* Copies a value out. False when memory runs out. */
bool setup_value(const Setup *setup, ParamAddress address, Value *value);

/* False when memory runs out; `to` is then empty. */
bool setup_copy(const Setup *from, Setup *to);
void setup_clear(Setup *setup);
