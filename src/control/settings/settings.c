#include "control/settings/settings.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "effects/presets.h"

static uint32_t order_of(ParamAddress address)
{
    return (uint32_t)address.scope << 26 | (uint32_t)address.index << 16 | address.item;
}

/* The first entry that is not before `address`. */
static size_t place_of(const Settings *settings, ParamAddress address)
{
    size_t low = 0;
    size_t high = settings->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (order_of(settings->entries[middle].address) < order_of(address))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Setting *settings_find(const Settings *settings, ParamAddress address)
{
    size_t place = place_of(settings, address);
    bool is_there =
        place < settings->count && order_of(settings->entries[place].address) == order_of(address);
    return is_there ? &settings->entries[place] : NULL;
}

bool settings_reserve(Settings *settings)
{
    return memory_reserve(&settings->entries, &settings->capacity, settings->count + 1, sizeof(Setting));
}

void settings_put(Settings *settings, ParamAddress address, Value value, int line)
{
    size_t place = place_of(settings, address);
    Setting *entry = &settings->entries[place];
    if (settings_find(settings, address))
        value_free(&entry->value);
    else
        memmove(entry + 1, entry, (settings->count++ - place) * sizeof *entry);
    address.part = 0;
    *entry = (Setting){address, value, line};
}

bool settings_add(Settings *settings, ParamAddress address, Value value)
{
    if (!settings_reserve(settings)) {
        value_free(&value);
        return false;
    }
    settings_put(settings, address, value, 0);
    return true;
}

void settings_unset(Settings *settings, ParamAddress address)
{
    if (!settings_find(settings, address))
        return;
    size_t place = place_of(settings, address);
    value_free(&settings->entries[place].value);
    memmove(settings->entries + place, settings->entries + place + 1,
            (--settings->count - place) * sizeof(Setting));
}

void settings_clear(Settings *settings)
{
    for (size_t i = 0; i < settings->count; i++)
        value_free(&settings->entries[i].value);
    free(settings->entries);
    *settings = (Settings){0};
}

bool settings_copy(const Settings *from, Settings *to)
{
    *to = (Settings){0};
    for (size_t i = 0; i < from->count; i++) {
        Value value;
        if (!settings_reserve(to) || !value_copy(&from->entries[i].value, &value)) {
            settings_clear(to);
            return false;
        }
        settings_put(to, from->entries[i].address, value, from->entries[i].line);
    }
    return true;
}

bool settings_are_same(const Settings *a, const Settings *b)
{
    bool is_same = a->count == b->count;
    for (size_t i = 0; is_same && i < a->count; i++)
        is_same = param_is_same(a->entries[i].address, b->entries[i].address) &&
                  value_is_same(&a->entries[i].value, &b->entries[i].value);
    return is_same;
}

bool patch_mark_present(Settings *patch)
{
    if (!settings_reserve(patch))
        return false;
    settings_put(patch, (ParamAddress){SCOPE_PATCH, .item = P_PATCH_FORMAT}, (Value){.number = FILE_FORMAT},
                 0);
    return true;
}

const char *settings_text(const Settings *settings, ParamAddress address, const char *otherwise)
{
    const Setting *setting = settings_find(settings, address);
    return setting ? setting->value.text : otherwise;
}

static const Setting *find_or_inherit(const Settings *settings, ParamAddress address)
{
    const Setting *setting = settings_find(settings, address);
    return setting || !(param_spec(address)->flags & INHERITS)
               ? setting
               : settings_find(settings, param_beside(address, address.item - SECOND_SPECTRUM_ROWS));
}

float settings_number(const Settings *settings, ParamAddress address)
{
    const Setting *setting = find_or_inherit(settings, address);
    if (setting || !param_is_of_effect(address))
        return setting ? setting->value.number : param_spec(address)->initial;
    const Setting *preset = settings_find(settings, param_beside(address, FX_PRESET));
    const Setting *type = settings_find(settings, param_beside(address, FX_TYPE));
    return preset_value(address, preset ? (int)preset->value.number : PRESET_NONE,
                        type ? (int)type->value.number : -1);
}

void settings_numbers(const Settings *settings, ScopeId scope, int index, float *numbers)
{
    for (int item = 0; item < param_scopes[scope].spec_count; item++)
        numbers[item] = settings_number(settings, (ParamAddress){scope, 0, index, item});
}

bool settings_mention(const Settings *settings, ScopeId scope, int index)
{
    size_t place = place_of(settings, (ParamAddress){scope, 0, index, 0});
    return place < settings->count && settings->entries[place].address.scope == scope &&
           settings->entries[place].address.index == index;
}

static bool copy_out(const Settings *settings, ParamAddress address, Value *value)
{
    const Setting *setting = find_or_inherit(settings, address);
    return setting ? value_copy(&setting->value, value) : value_default(param_spec(address), value);
}

/* Fills in the first `count` lists of the instance at `address`. */
static bool copy_lists(const Settings *settings, ParamAddress address, NumberList **lists, int count)
{
    for (address.item = 0; address.item < count; address.item++) {
        Value value = {0};
        if (param_spec(address)->type == TYPE_LIST && !copy_out(settings, address, &value)) {
            lists_free(lists, address.item);
            return false;
        }
        lists[address.item] = value.list;
    }
    return true;
}

bool patch_has_layer(const Settings *patch, int layer)
{
    bool is_there = layer == 0 || settings_mention(patch, SCOPE_LAYER, layer);
    for (int own = 0; own < MAX_OSCILLATORS && !is_there; own++)
        is_there = settings_mention(patch, SCOPE_OSCILLATOR, layer * MAX_OSCILLATORS + own);
    return is_there;
}

bool patch_has_oscillator(const Settings *patch, int index)
{
    ParamAddress source = {SCOPE_LAYER, 0, index / MAX_OSCILLATORS, P_LAYER_SOURCE};
    return settings_number(patch, source) == SOURCE_ADD &&
           (index % MAX_OSCILLATORS == 0 || settings_mention(patch, SCOPE_OSCILLATOR, index));
}

bool patch_has_second_spectrum(const Settings *patch, int layer)
{
    size_t end = place_of(patch, (ParamAddress){SCOPE_LAYER, 0, layer + 1, 0});
    for (size_t i = place_of(patch, (ParamAddress){SCOPE_LAYER, 0, layer, 0}); i < end; i++)
        if (param_spec(patch->entries[i].address)->flags & INHERITS)
            return true;
    return false;
}

bool patch_sound_values(const Settings *patch, ParamAddress instance, LayerValues *values)
{
    *values = (LayerValues){.has_second_spectrum = instance.scope == SCOPE_LAYER &&
                                                   patch_has_second_spectrum(patch, instance.index)};
    settings_numbers(patch, instance.scope, instance.index, values->numbers);
    if (!copy_lists(patch, instance, values->lists, param_scopes[instance.scope].spec_count))
        return false;
    for (int wave = 0; wave < 2 && instance.scope == SCOPE_LAYER; wave++) {
        const Setting *table =
            settings_find(patch, param_beside(instance, wave ? P_WAVE_2_TABLE : P_WAVE_1_TABLE));
        values->wavetables[wave] = table ? wavetable_retain(table->value.wavetable) : NULL;
    }
    return true;
}

bool patch_layer_values(const Settings *patch, int layer, LayerValues *values)
{
    return patch_sound_values(patch, (ParamAddress){SCOPE_LAYER, .index = layer}, values);
}

void layer_values_free(LayerValues *values)
{
    lists_free(values->lists, MAX_SOUND_PARAMS);
    for (size_t i = 0; i < COUNT_OF(values->wavetables); i++)
        wavetable_release(values->wavetables[i]);
}

bool settings_effect_values(const Settings *settings, ParamAddress slot, EffectValues *values)
{
    for (int item = 0; item < FX_PARAM_COUNT; item++)
        values->numbers[item] = settings_number(settings, param_beside(slot, item));
    return copy_lists(settings, slot, values->lists, FX_PARAM_COUNT);
}

const Settings *setup_settings_const(const Setup *setup, ParamAddress address)
{
    const Scope *scope = &param_scopes[address.scope];
    if (!scope->in_part)
        return &setup->master;
    return scope->in_patch ? &setup->patches[address.part] : &setup->parts[address.part];
}

Settings *setup_settings(Setup *setup, ParamAddress address)
{
    return (Settings *)setup_settings_const(setup, address);
}

bool setup_has_part(const Setup *setup, int part)
{
    return part == 0 || setup->parts[part].count > 0 || setup->patches[part].count > 0;
}

static float default_channel(const Setup *setup, int part)
{
    bool is_alone = part == 0;
    for (int other = 1; other < MAX_PARTS; other++)
        is_alone &= !setup_has_part(setup, other);
    return (float)(is_alone ? CHANNEL_ALL : CHANNEL_1 + part);
}

float setup_number(const Setup *setup, ParamAddress address)
{
    const Settings *settings = setup_settings_const(setup, address);
    if (address.scope == SCOPE_PART && address.item == P_PART_CHANNEL && !settings_find(settings, address))
        return default_channel(setup, address.part);
    return settings_number(settings, address);
}

bool setup_value(const Setup *setup, ParamAddress address, Value *value)
{
    if (!param_is_numeric(param_spec(address)))
        return copy_out(setup_settings_const(setup, address), address, value);
    *value = (Value){.number = setup_number(setup, address)};
    return true;
}

bool setup_copy(const Setup *from, Setup *to)
{
    *to = (Setup){0};
    bool ok = settings_copy(&from->master, &to->master);
    for (int part = 0; ok && part < MAX_PARTS; part++)
        ok = settings_copy(&from->parts[part], &to->parts[part]) &&
             settings_copy(&from->patches[part], &to->patches[part]);
    if (!ok)
        setup_clear(to);
    return ok;
}

void setup_clear(Setup *setup)
{
    settings_clear(&setup->master);
    for (int part = 0; part < MAX_PARTS; part++) {
        settings_clear(&setup->parts[part]);
        settings_clear(&setup->patches[part]);
    }
}
