#include "effects/effect.h"

#include <stdlib.h>

#include "base/memory.h"
#include "params/value.h"
#include "tables/recipe.h"

enum { FLOATS_CLEARED_AT_ONCE = 1 << 16 };

static const EffectType *type_for(const Kernel *kernel, int type)
{
    static const EffectType off;
    const EffectType *const types[EFFECT_TYPES_COUNT] = {
        [EFFECT_OFF] = &off,
#define EFFECT_TYPE(id, position, name) [position] = FOR_KERNEL(kernel, effect_type_##name),
#include "params/effect_list.def"
    };
    return types[type];
}

const EffectType *effect_type(int type)
{
    return type_for(&kernel_scalar, type);
}

const EffectKind *effect_kind(int type)
{
    return effect_type(type)->kind;
}

static bool prepare(Effect *effect, float rate_hz)
{
    const EffectKind *kind = effect->kind;
    effect->state = memory_new_resident(kind->state_bytes);
    effect->first_state = memory_new_resident(kind->state_bytes);
    if (!effect->state || !effect->first_state)
        return false;
    Arena measure = {0};
    kind->prepare(effect->first_state, &effect->values, rate_hz, &measure);
    effect->arena.floats = memory_new_resident((measure.used + 1) * sizeof(float));
    if (!effect->arena.floats)
        return false;
    kind->prepare(effect->state, &effect->values, rate_hz, &effect->arena);
    memcpy(effect->first_state, effect->state, kind->state_bytes);
    return true;
}

Effect *effect_new(const EffectValues *values, float rate_hz, const Kernel *kernel)
{
    Effect *effect = malloc(sizeof *effect);
    if (!effect) {
        lists_free(values->lists, FX_PARAM_COUNT);
        return NULL;
    }
    *effect = (Effect){.kind = type_for(kernel, (int)values->numbers[FX_TYPE])->kind, .values = *values};
    if (prepare(effect, rate_hz))
        return effect;
    effect_free(effect);
    return NULL;
}

void effect_free(Effect *effect)
{
    if (!effect)
        return;
    lists_free(effect->values.lists, FX_PARAM_COUNT);
    free(effect->arena.floats);
    free(effect->first_state);
    free(effect->state);
    free(effect);
}

uint64_t effect_key(const EffectValues *values)
{
    const EffectKind *kind = effect_kind((int)values->numbers[FX_TYPE]);
    if (!kind)
        return 0;
    uint64_t key = kind->first_row;
    for (int row = kind->first_row; row <= kind->last_row; row++) {
        if (param_scopes[SCOPE_EFFECT].specs[row].flags & PREPARED)
            key = recipe_hash_floats(key, values->numbers + row, 1);
        if (values->lists[row])
            key = recipe_hash_floats(key + row, values->lists[row]->values, values->lists[row]->count);
    }
    return key | 1;
}

bool effect_clear_some(Effect *effect)
{
    size_t left = effect->kind->keeps_arena ? 0 : effect->arena.used - effect->cleared_floats;
    size_t count = left < FLOATS_CLEARED_AT_ONCE ? left : FLOATS_CLEARED_AT_ONCE;
    memset(effect->arena.floats + effect->cleared_floats, 0, count * sizeof(float));
    effect->cleared_floats += count;
    if (count < left)
        return false;
    memcpy(effect->state, effect->first_state, effect->kind->state_bytes);
    effect->cleared_floats = 0;
    return true;
}

void effect_mix_gains(const EffectKind *kind, float mix, float *dry, float *wet)
{
    bool is_curved = kind->is_diffuse && mix > 0 && mix < 1;
    *dry = is_curved ? sine_quarter(0.25F * (1 - mix)) : 1 - mix;
    *wet = is_curved ? sine_quarter(0.25F * mix) : mix;
}
