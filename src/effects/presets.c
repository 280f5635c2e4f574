#include "effects/presets.h"

#include "effects/effect.h"

static const EffectPreset none = {.type = EFFECT_OFF};

static const EffectPreset *const presets[EFFECT_PRESETS_COUNT] = {
    [PRESET_NONE] = &none,
#define EFFECT_PRESET(id, position, name) [position] = &effect_preset_##name,
#include "params/effect_list.def"
};

static float value_in(const PresetValue *values, int item, float otherwise)
{
    for (int i = 0; i < MAX_PRESET_VALUES && values[i].item != FX_PRESET; i++)
        if (values[i].item == item)
            return values[i].number;
    return otherwise;
}

int preset_type(int preset)
{
    return presets[preset]->type;
}

float preset_value(ParamAddress address, int preset, int type)
{
    type = type < 0 ? preset_type(preset) : type;
    float number = param_spec(address)->initial;
    if (address.item == FX_TYPE)
        return (float)type;
    if (address.item == FX_MIX && address.scope == SCOPE_SEND)
        return number;
    number = value_in(effect_type(type)->defaults, address.item, number);
    return type == preset_type(preset) ? value_in(presets[preset]->values, address.item, number) : number;
}
