#include "export/param_list.h"

#include <string.h>

#include "base/json.h"
#include "base/number.h"
#include "effects/effect.h"
#include "effects/presets.h"
#include "params/path.h"
#include "params/value.h"

static const char *const type_names[] = {"real", "integer", "choice", "list", "text", "target"};
static const char *const curve_names[] = {"linear", "log", "quartic", "doubling"};

static const char *default_text(const ParamSpec *spec, NumberText *number)
{
    if (!param_is_numeric(spec))
        return spec->initial_text;
    if (spec->type == TYPE_TARGET)
        return "none";
    *number = number_text(spec->initial);
    return spec->type == TYPE_CHOICE ? spec->choices[(int)spec->initial] : number->text;
}

/* Parts, layers and the like are shown by their first. */
static ParamPath shown_path(ParamAddress address)
{
    return path_of(address, address.scope == SCOPE_PART ? PATH_FULL : PATH_SHORTEST);
}

static void print_text(FILE *out, ParamAddress address)
{
    const ParamSpec *spec = param_spec(address);
    NumberText number;
    const char *initial = default_text(spec, &number);
    fprintf(out, "%-28s %s; ", shown_path(address).text, value_range_text(spec).text);
    if (spec->flags & READ_ONLY)
        fprintf(out, "read only\n");
    else
        fprintf(out, "default %s%s%s\n", *initial ? initial : "empty",
                spec->flags & ROUTABLE ? "; routable" : "", spec->flags & ADVANCED ? "; advanced" : "");
    fprintf(out, "%-28s %s\n", "", spec->help);
}

static void print_member(FILE *out, const char *name, const char *text)
{
    fprintf(out, ", \"%s\": ", name);
    json_write_string(out, text);
}

static void print_shape(FILE *out, const ParamSpec *spec)
{
    fprintf(out, ", \"list\": {\"columns\": %d, \"max_items\": %d, \"default\": [", spec->list->columns,
            spec->list->max_items);
    Value initial = {0};
    value_default(spec, &initial);
    for (int i = 0; i < list_length(initial.list); i++)
        fprintf(out, "%s%s", i ? ", " : "", number_text(initial.list->values[i]).text);
    value_free(&initial);
    fprintf(out, "]}");
}

/* The types that use a row of an effect slot, unless all do. */
static void print_effect_types(FILE *out, ParamAddress address)
{
    if (!param_is_of_effect(address) || address.item >= FX_PARAM_COUNT || effect_uses_row(NULL, address.item))
        return;
    const char *const *names = param_spec(param_beside(address, FX_TYPE))->choices;
    fprintf(out, ", \"effect_types\": [");
    for (int type = 0, shown = 0; type < EFFECT_TYPES_COUNT; type++)
        if (effect_uses_row(effect_kind(type), address.item))
            fprintf(out, "%s\"%s\"", shown++ ? ", " : "", names[type]);
    fprintf(out, "]");
}

/* The type that each preset gives. */
static void print_preset_types(FILE *out, ParamAddress address)
{
    const char *const *names = param_spec(param_beside(address, FX_TYPE))->choices;
    fprintf(out, ", \"preset_types\": [");
    for (int preset = 0; preset < EFFECT_PRESETS_COUNT; preset++)
        fprintf(out, "%s\"%s\"", preset ? ", " : "", names[preset_type(preset)]);
    fprintf(out, "]");
}

static void print_json(FILE *out, ParamAddress address)
{
    const ParamSpec *spec = param_spec(address);
    NumberText number;
    fprintf(out, "  {\"number\": %d", spec->number);
    print_member(out, "path", shown_path(address).text);
    print_member(out, "full_path", path_of(address, PATH_FULL).text);
    ParamPath folder = path_of(address, PATH_FULL);
    folder.text[strlen(folder.text) - strlen(spec->path)] = '\0';
    print_member(out, "folder", folder.text);
    fprintf(out, ", \"in_patch\": %s", param_scopes[address.scope].in_patch ? "true" : "false");
    print_member(out, "type", type_names[spec->type]);
    print_member(out, "unit", spec->unit);
    if (spec->type == TYPE_REAL || spec->type == TYPE_INTEGER) {
        fprintf(out, ", \"default\": %s, \"min\": %s, \"max\": %s", default_text(spec, &number),
                number_text(spec->min).text, number_text(spec->max).text);
        print_member(out, "curve", curve_names[spec->curve]);
    } else {
        print_member(out, "default", default_text(spec, &number));
    }
    for (int i = 0; spec->choices && i <= (int)spec->max; i++)
        fprintf(out, "%s\"%s\"%s", i ? ", " : ", \"choices\": [", spec->choices[i],
                i == (int)spec->max ? "]" : "");
    if (spec->list)
        print_shape(out, spec);
    print_effect_types(out, address);
    if (param_is_of_effect(address) && address.item == FX_PRESET)
        print_preset_types(out, address);
    if (spec->flags & INHERITS)
        print_member(out, "follows",
                     param_spec(param_beside(address, address.item - SECOND_SPECTRUM_ROWS))->path);
    if (spec->flags & ROUTABLE)
        fprintf(out, ", \"routed_in_octaves\": %s", param_is_routed_in_octaves(spec) ? "true" : "false");
    print_member(out, "range", value_range_text(spec).text);
    fprintf(
        out,
        ", \"instances\": %d, \"smoothed\": %s, \"shapes_tables\": %s, \"routable\": %s, \"read_only\": %s",
        param_scopes[address.scope].instances, spec->flags & SMOOTH ? "true" : "false",
        spec->flags & TABLE ? "true" : "false", spec->flags & ROUTABLE ? "true" : "false",
        spec->flags & READ_ONLY ? "true" : "false");
    if (spec->flags & IS_ACTION)
        fputs(", \"action\": true", out);
    fprintf(out, ", \"advanced\": %s", spec->flags & ADVANCED ? "true" : "false");
    print_member(out, "help", spec->help);
    fprintf(out, "}");
}

void param_list_write(FILE *out, const char *word, bool is_json, bool has_advanced)
{
    unsigned hidden_flags = has_advanced ? 0 : ADVANCED;
    int shown = 0;
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        for (int item = 0; item < param_scopes[scope].spec_count; item++) {
            ParamAddress address = {scope, 0, 0, item};
            if ((param_spec(address)->flags & hidden_flags) ||
                !strcasestr(path_of(address, PATH_FULL).text, word))
                continue;
            if (is_json)
                fprintf(out, "%s\n", shown ? "," : "[");
            (is_json ? print_json : print_text)(out, address);
            shown++;
        }
    }
    if (is_json && shown > 0)
        fprintf(out, "\n]\n");
}
