#include "tables/recipe.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dsp/random.h"
#include "params/value.h"

static const int pad_rows[] = {
#define PARAM(id, ...) P_##id,
#define SOURCE_TYPE(...)
#include "params/sources/pad.def"
#undef SOURCE_TYPE
#undef PARAM
};

uint64_t recipe_hash_floats(uint64_t hash, const float *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = 0;
        memcpy(&bits, &numbers[i], sizeof bits);
        hash = random_next(&hash) ^ bits;
    }
    return random_next(&hash);
}

static bool lists_are_same(const NumberList *a, const NumberList *b)
{
    bool is_same = list_length(a) == list_length(b);
    for (int i = 0; is_same && i < list_length(a); i++)
        is_same = a->values[i] == b->values[i];
    return is_same;
}

bool recipe_second_spectrum(const LayerValues *values, LayerValues *second)
{
    bool differs = false;
    *second = *values;
    for (size_t row = 0; row < COUNT_OF(pad_rows) && values->has_second_spectrum; row++) {
        int own = pad_rows[row], first = own - SECOND_SPECTRUM_ROWS;
        if (!(param_scopes[SCOPE_LAYER].specs[own].flags & INHERITS))
            continue;
        differs |= values->numbers[own] != values->numbers[first] ||
                   !lists_are_same(values->lists[own], values->lists[first]);
        second->numbers[first] = values->numbers[own];
        second->lists[first] = values->lists[own];
    }
    return differs;
}

Recipe *recipe_new(const LayerValues *values)
{
    Recipe *recipe = calloc(1, sizeof *recipe);
    if (!recipe)
        return NULL;
    recipe->references = 1;
    bool morphs = recipe_second_spectrum(values, &recipe->second);
    recipe->values.has_second_spectrum = morphs;
    for (size_t row = 0; row < COUNT_OF(pad_rows); row++) {
        int i = pad_rows[row];
        unsigned flags = param_scopes[SCOPE_LAYER].specs[i].flags;
        if (!(flags & TABLE) || ((flags & INHERITS) && !morphs))
            continue;
        recipe->values.numbers[i] = values->numbers[i];
        recipe->hash = recipe_hash_floats(recipe->hash, &values->numbers[i], 1);
        const NumberList *list = values->lists[i];
        if (list_length(list) == 0)
            continue;
        recipe->hash = recipe_hash_floats(recipe->hash, list->values, list->count);
        recipe->values.lists[i] = list_new(list->values, list->count);
        if (!recipe->values.lists[i]) {
            recipe_release(recipe);
            return NULL;
        }
    }
    if (recipe_is_of_cycles(values) && values->wavetables[0]) {
        recipe->values.wavetables[0] = wavetable_retain(values->wavetables[0]);
        recipe->hash = random_mix(recipe->hash ^ values->wavetables[0]->hash);
    }
    recipe_second_spectrum(&recipe->values, &recipe->second);
    return recipe;
}

void recipe_release(Recipe *recipe)
{
    if (!recipe || --recipe->references > 0)
        return;
    for (int i = 0; i < LAYER_PARAM_COUNT; i++)
        free(recipe->values.lists[i]);
    wavetable_release(recipe->values.wavetables[0]);
    free(recipe);
}
