#include "control/settings/warnings.h"

#include <math.h>
#include <string.h>

#include "control/settings/wave_files.h"
#include "effects/effect.h"
#include "effects/presets.h"
#include "params/path.h"
#include "params/targets.h"

/* Wider than any parameter's range; and narrower than any scale's period, as a ratio mistaken for cents is.
 */
enum { MOST_OCTAVES = 20, LEAST_PERIOD_CENTS = 10 };

static bool is_under(const char *path, const char *section)
{
    return strncmp(path, section, strlen(section)) == 0 && path[strlen(section)] == '/';
}

/* The row with this name in the same folder as `address`, or -1. */
static int find_sibling(ParamAddress address, const char *name)
{
    const Scope *scope = &param_scopes[address.scope];
    const char *path = param_spec(address)->path, *slash = strrchr(path, '/');
    size_t length = slash ? (size_t)(slash + 1 - path) : 0;
    for (int item = 0; item < scope->spec_count; item++)
        if (strncmp(scope->specs[item].path, path, length) == 0 &&
            strcmp(scope->specs[item].path + length, name) == 0)
            return item;
    return -1;
}

static bool is_named(ParamAddress address, const char *name)
{
    const char *path = param_spec(address)->path, *slash = strrchr(path, '/');
    return strcmp(slash ? slash + 1 : path, name) == 0;
}

static const char *choice_at(const Settings *settings, ParamAddress address)
{
    return param_spec(address)->choices[(int)settings_number(settings, address)];
}

/* These return true, like a parser, when they find nothing wrong. */
static bool check_chosen(const Settings *settings, ParamAddress choice, Fault *warning)
{
    return settings_find(settings, choice) ||
           refuse(warning, "does nothing until %s is set", path_of(choice, PATH_SHORTEST).text);
}

static bool refuse_as_unused(const Settings *settings, ParamAddress choice, Fault *warning)
{
    return refuse(warning, "does nothing while %s is %s", path_of(choice, PATH_SHORTEST).text,
                  choice_at(settings, choice));
}

static bool refuse_without_morph(Fault *warning)
{
    return refuse(warning,
                  "does nothing until there is a second spectrum; set pad/morph_harmonics or the like");
}

static bool check_sound(const Settings *patch, ParamAddress address, Fault *warning)
{
    const char *path = param_spec(address)->path;
    ParamAddress source = {SCOPE_LAYER, address.part, param_layer(address), P_LAYER_SOURCE};
    for (int each = 0; each < SOURCES_COUNT; each++) {
        bool is_its_own = address.scope == SCOPE_OSCILLATOR
                              ? each == SOURCE_ADD
                              : is_under(path, param_spec(source)->choices[each]);
        if (is_its_own && each != (int)settings_number(patch, source))
            return refuse_as_unused(patch, source, warning);
    }
    if (address.scope == SCOPE_OSCILLATOR && address.item == P_AMP_WIDTH)
        return refuse(warning,
                      "does nothing in an oscillator; use its unison/stereo, or the layer's amp/width");
    if (address.scope == SCOPE_LAYER && address.item == P_PAD_MORPH &&
        !patch_has_second_spectrum(patch, address.index))
        return refuse_without_morph(warning);
    if (address.scope == SCOPE_LAYER && param_is_same(address, wave_row(address, P_WAVE_1_POSITION)) &&
        settings_number(patch, address) > 0 && !settings_find(patch, wave_row(address, P_WAVE_1_TABLE)))
        return refuse(warning, "does nothing until the wave's file is a wavetable");
    /* Some sources borrow the filter's envelope and LFO, but not their depths. */
    bool needs_filter = is_under(path, "filter") || is_under(path, "formant") ||
                        address.item == P_FILTER_ENV_DEPTH || address.item == P_FILTER_LFO_DEPTH;
    return !needs_filter || check_chosen(patch, param_beside(address, P_FILTER_TYPE), warning);
}

static bool check_effect(const Settings *settings, const Setting *setting, Fault *warning)
{
    ParamAddress address = setting->address;
    ParamAddress type = param_beside(address, FX_TYPE);
    const EffectKind *kind = effect_kind((int)settings_number(settings, type));
    if (!kind)
        return settings_find(settings, param_beside(address, FX_PRESET)) ||
               check_chosen(settings, type, warning);
    bool is_of_a_type = address.item > FX_PAN && address.item < FX_PARAM_COUNT;
    bool is_unused = address.item == FX_PRESET
                         ? setting->value.number != PRESET_NONE &&
                               effect_kind(preset_type((int)setting->value.number)) != kind
                         : is_of_a_type && (address.item < kind->first_row || address.item > kind->last_row);
    if (is_unused)
        return refuse_as_unused(settings, type, warning);
    /* A sync replaces a time or a rate, and a preset may have set it. */
    int row = is_named(address, "time") || is_named(address, "rate") ? find_sibling(address, "sync")
              : is_named(address, "predelay")                        ? find_sibling(address, "predelay_sync")
                                                                     : -1;
    ParamAddress sync = param_beside(address, row);
    bool is_synced = row >= 0 && settings_number(settings, sync) != 0;
    return !is_synced || refuse(warning, "does nothing until %s is 0", path_of(sync, PATH_SHORTEST).text);
}

static bool check_target(const Settings *patch, ParamAddress route, ParamAddress target, Fault *warning)
{
    int source = (int)settings_number(patch, param_beside(route, P_ROUTE_SOURCE));
    if ((param_spec(target)->flags & TABLE) && source >= FROM_LFO_1 && source <= FROM_ENV_2)
        return refuse(warning,
                      "rebuilds the tables constantly; route an LFO or an envelope to pad/morph instead");
    if (target.scope == SCOPE_EFFECT) {
        ParamAddress type = param_beside(target, FX_TYPE);
        const EffectKind *kind = effect_kind((int)settings_number(patch, type));
        return (kind && effect_uses_row(kind, target.item)) || refuse_as_unused(patch, type, warning);
    }
    if (target.scope != SCOPE_LAYER || target.item != P_PAD_MORPH)
        return true;
    int only = (int)settings_number(patch, param_beside(route, P_ROUTE_LAYER));
    for (int layer = 0; layer < MAX_LAYERS; layer++)
        if ((only == 0 || only == layer + 1) && patch_has_second_spectrum(patch, layer))
            return true;
    return refuse_without_morph(warning);
}

static bool check_route(const Settings *patch, const Setting *setting, Fault *warning)
{
    ParamAddress address = setting->address;
    const int needed[] = {P_ROUTE_SOURCE, P_ROUTE_TARGET, P_ROUTE_AMOUNT};
    for (int i = 0; i < 3; i++)
        if (!check_chosen(patch, param_beside(address, needed[i]), warning))
            return false;
    ParamAddress target;
    if (!target_find(settings_number(patch, param_beside(address, P_ROUTE_TARGET)), &target))
        return true;
    if (address.item == P_ROUTE_TARGET)
        return check_target(patch, address, target, warning);
    return address.item != P_ROUTE_AMOUNT || !param_is_routed_in_octaves(param_spec(target)) ||
           fabsf(setting->value.number) <= MOST_OCTAVES ||
           refuse(warning, "counts octaves of %s, so it is far out of range",
                  path_of(target, PATH_SHORTEST).text);
}

/* A macro, an LFO or an envelope that no route reads. */
static bool check_routed(const Settings *patch, ParamAddress address, Fault *warning)
{
    int first = address.scope == SCOPE_MACRO     ? FROM_MACRO_1
                : address.scope == SCOPE_MOD_LFO ? FROM_LFO_1
                                                 : FROM_ENV_1;
    int source = first + address.index;
    for (ParamAddress route = {SCOPE_ROUTE, .item = P_ROUTE_SOURCE}; route.index < MAX_ROUTES; route.index++)
        if ((int)settings_number(patch, route) == source ||
            (int)settings_number(patch, param_beside(route, P_ROUTE_VIA)) == source)
            return true;
    return refuse(warning, "does nothing until a route has the source %s",
                  param_scopes[SCOPE_ROUTE].specs[P_ROUTE_SOURCE].choices[source]);
}

static bool check_scale(const NumberList *cents, Fault *warning)
{
    return cents->count == 0 || fabsf(cents->values[cents->count - 1]) >= LEAST_PERIOD_CENTS ||
           refuse(warning, "repeats after under %d cents; write a ratio as a fraction, such as 2/1",
                  LEAST_PERIOD_CENTS);
}

static bool check_range(const Settings *settings, const Setting *low, const char *high_name, Fault *warning)
{
    ParamAddress high = param_beside(low->address, find_sibling(low->address, high_name));
    return low->value.number <= settings_number(settings, high) ||
           refuse(warning, "is above %s, so nothing plays", param_spec(high)->path);
}

static bool check(const Settings *settings, const Setting *setting, Fault *warning)
{
    ParamAddress address = setting->address;
    if (is_named(address, "key_low"))
        return check_range(settings, setting, "key_high", warning);
    if (is_named(address, "velocity_low"))
        return check_range(settings, setting, "velocity_high", warning);
    if (address.scope == SCOPE_LAYER || address.scope == SCOPE_OSCILLATOR)
        return check_sound(settings, address, warning);
    if (param_is_of_effect(address))
        return check_effect(settings, setting, warning);
    if (address.scope == SCOPE_ROUTE)
        return check_route(settings, setting, warning);
    if (address.scope == SCOPE_MOD_LFO || address.scope == SCOPE_MOD_ENV || address.scope == SCOPE_MACRO)
        return check_routed(settings, address, warning);
    return !(param_spec(address)->flags & IS_SCALE) || check_scale(setting->value.list, warning);
}

/* Neighbours with one cause share a warning. */
void settings_warn(const Settings *settings, const char *file, const Reporter *reporter)
{
    Fault last = {""};
    for (size_t i = 0; i < settings->count; i++) {
        const Setting *setting = &settings->entries[i];
        Fault warning;
        if (setting->line == 0 || check(settings, setting, &warning) || strcmp(warning.text, last.text) == 0)
            continue;
        report_warning(reporter, file, setting->line, "%s %s", path_of(setting->address, PATH_SHORTEST).text,
                       warning.text);
        last = warning;
    }
}

void setup_warn(const Setup *setup, const char *file, const Reporter *reporter)
{
    settings_warn(&setup->master, file, reporter);
    for (int part = 0; part < MAX_PARTS; part++) {
        settings_warn(&setup->parts[part], file, reporter);
        settings_warn(&setup->patches[part], file, reporter);
    }
}
