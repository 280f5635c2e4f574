#include "params/value.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "base/utf8.h"
#include "params/overrides.h"
#include "params/path.h"
#include "params/quantity.h"
#include "params/steps.h"
#include "params/targets.h"
#include "params/travel.h"

static const char out_of_memory[] = "out of memory";

RangeText value_range_text(const ParamSpec *spec)
{
    RangeText range = {""};
    size_t length = 0;
    if (spec->type == TYPE_TEXT) {
        snprintf(range.text, sizeof range.text, "text");
    } else if (spec->type == TYPE_TARGET) {
        snprintf(range.text, sizeof range.text, "none, or the path of a routable parameter");
    } else if (spec->type == TYPE_LIST && spec->list->max_items == 1) {
        snprintf(range.text, sizeof range.text, "%s", spec->list->item);
    } else if (spec->type == TYPE_LIST) {
        snprintf(range.text, sizeof range.text, "up to %d of: %s", spec->list->max_items, spec->list->item);
    } else if (spec->type == TYPE_CHOICE) {
        for (int i = 0; i <= (int)spec->max && length < sizeof range.text; i++)
            length += snprintf(range.text + length, sizeof range.text - length, "%s%s", i ? ", " : "",
                               spec->choices[i]);
    } else if (spec->min == spec->max) {
        snprintf(range.text, sizeof range.text, "only %s", number_text(spec->min).text);
    } else {
        snprintf(range.text, sizeof range.text, "%s to %s%s%s", number_text(spec->min).text,
                 number_text(spec->max).text, *spec->unit ? " " : "",
                 strcmp(spec->unit, "key") == 0 ? "(C4 is 60)" : spec->unit);
    }
    return range;
}

bool value_from_number(const ParamSpec *spec, double number, Value *value, Fault *fault)
{
    float rounded = (float)number;
    if (spec->type == TYPE_LIST)
        return value_from_numbers(spec, &rounded, 1, value, fault);
    if (spec->type == TYPE_TEXT)
        return refuse(fault, "takes text, not a number");
    if (spec->type != TYPE_TARGET && !(rounded >= spec->min && rounded <= spec->max))
        return refuse(fault, "%s is out of range (%s)", number_text(rounded).text,
                      value_range_text(spec).text);
    if (spec->type == TYPE_TARGET && param_snap(spec, rounded) != rounded)
        return refuse(fault, "%s is not the number of a routable parameter", number_text(rounded).text);
    *value = (Value){.number = param_snap(spec, rounded)};
    return true;
}

bool value_from_numbers(const ParamSpec *spec, const float *numbers, int count, Value *value, Fault *fault)
{
    const ListShape *shape = spec->list;
    if (count > shape->max_items * shape->columns)
        return refuse(fault, "takes at most %d numbers", shape->max_items * shape->columns);
    if (count % shape->columns != 0)
        return refuse(fault, "has %d numbers, but they come in groups of %d: %s", count, shape->columns,
                      shape->item);
    if (count < shape->min_items * shape->columns)
        return refuse(fault, "needs at least one %s", shape->item);
    for (int i = 0; i < count; i++) {
        float min = shape->min[i % shape->columns];
        float max = shape->max[i % shape->columns];
        if (!(numbers[i] >= min && numbers[i] <= max))
            return refuse(fault, "number %d of the list, %s, is out of range (%s to %s)", i + 1,
                          number_text(numbers[i]).text, number_text(min).text, number_text(max).text);
        if ((spec->flags & IS_STEPS) && numbers[i] != floorf(numbers[i]))
            return refuse(fault, "step %d, %s, is not a whole key", i + 1, number_text(numbers[i]).text);
        bool follows_one = i % shape->columns == 0 && i > 0;
        if (shape->must_rise && follows_one && numbers[i] < numbers[i - shape->columns])
            return refuse(fault, "number %d of the list, %s, is below the point before it", i + 1,
                          number_text(numbers[i]).text);
    }
    *value = (Value){.list = list_new(numbers, count)};
    return value->list || refuse(fault, out_of_memory);
}

static bool parse_list(const ParamSpec *spec, const char *text, Value *value, Fault *fault)
{
    int capacity = spec->list->max_items * spec->list->columns + 1;
    float *numbers = calloc(capacity, sizeof *numbers);
    if (!numbers)
        return refuse(fault, out_of_memory);
    int count = 0;
    bool ok = spec->flags & IS_STEPS ? steps_parse(text, numbers, capacity, &count, fault)
                                     : quantity_parse_list(text, spec, numbers, capacity, &count, fault);
    ok = ok && value_from_numbers(spec, numbers, count, value, fault);
    free(numbers);
    return ok;
}

static int find_choice(const ParamSpec *spec, const char *text)
{
    static const char *const switch_words[] = {"no", "yes", "false", "true", "0", "1"};
    for (int i = 0; i <= (int)spec->max; i++)
        if (spelling_is_same(text, spec->choices[i]))
            return i;
    bool is_switch = spec->max == 1 && strcmp(spec->choices[1], "on") == 0;
    for (int i = 0; is_switch && i < (int)COUNT_OF(switch_words); i++)
        if (spelling_is_same(text, switch_words[i]))
            return i % 2;
    /* A numeric name may be written 03 or 3.0. */
    double number = 0;
    const char *end = number_read(text, &number);
    for (int i = 0; end && !*end && i <= (int)spec->max; i++)
        if (strcmp(number_text((float)number).text, spec->choices[i]) == 0)
            return i;
    return -1;
}

static bool parse_number(const ParamSpec *spec, const char *text, Value *value, Fault *fault)
{
    double number = 0;
    if (!quantity_parse(text, spec->unit, spec->min, spec->max, &number, fault)) {
        Fault cause = *fault;
        return refuse(fault, "%s (%s)", cause.text, value_range_text(spec).text);
    }
    if (!value_from_number(spec, number, value, fault))
        return false;
    if (value->number != (float)number)
        return refuse(fault, "%s is not a %s; the nearest is %s", number_text((float)number).text,
                      spec->curve == CURVE_DOUBLING ? "power of two" : "whole number",
                      number_text(value->number).text);
    return true;
}

static bool check_settable(const char *path, Fault *fault)
{
    ParamAddress address;
    if (!path_parse(path, &address, fault))
        return false;
    return param_takes_controller(address) || refuse(fault, "a controller cannot set '%s'", path);
}

static ParamPath target_path(float number)
{
    ParamAddress address;
    return target_find(number, &address) ? path_of(address, PATH_SHORTEST) : (ParamPath){"none"};
}

static bool parse_target(const char *text, Value *value, Fault *fault)
{
    *value = (Value){0};
    ParamAddress address;
    if (!*text || spelling_is_same(text, "none"))
        return true;
    if (!path_parse(text, &address, fault))
        return false;
    if (!(param_spec(address)->flags & ROUTABLE))
        return refuse(fault, "'%s' cannot be a route's target; the parameter list marks those that can",
                      text);
    *value = (Value){.number = target_number(address)};
    if (strcasestr(text, "layer/") || strcasestr(text, "part/"))
        return refuse(fault, "write '%s', and choose the layer with the route's 'layer'",
                      target_path(value->number).text);
    return true;
}

static bool parse_wavetable(const char *text, Value *value, Fault *fault)
{
    Wavetable *table = wavetable_parse(text, fault);
    bool ok = table && (value_from_wavetable(table, value) || refuse(fault, out_of_memory));
    wavetable_release(table);
    return ok;
}

static bool check_override(void *unused, ParamAddress address, const char *text, Fault *fault)
{
    (void)unused;
    Value value = {0};
    bool ok = value_parse(param_spec(address), text, &value, fault);
    if (ok)
        value_free(&value);
    return ok;
}

bool value_parse(const ParamSpec *spec, const char *text, Value *value, Fault *fault)
{
    if (spec->type == TYPE_TARGET)
        return parse_target(text, value, fault);
    if (spec->type == TYPE_LIST)
        return parse_list(spec, text, value, fault);
    if ((spec->flags & IS_WAVETABLE) && *text)
        return parse_wavetable(text, value, fault);
    if (spec->type == TYPE_TEXT) {
        if (strlen(text) > TEXT_MAX_BYTES)
            return refuse(fault, "is longer than %d bytes", TEXT_MAX_BYTES);
        if (!utf8_is_valid(text, strlen(text)))
            return refuse(fault, "is not UTF-8 text");
        if ((spec->flags & IS_PATH) && *text && !check_settable(text, fault))
            return false;
        if ((spec->flags & IS_OVERRIDES) && !overrides_read(text, check_override, NULL, fault))
            return false;
        *value = (Value){.text = strdup(text)};
        return value->text || refuse(fault, out_of_memory);
    }
    if (spec->type != TYPE_CHOICE)
        return parse_number(spec, text, value, fault);
    int choice = find_choice(spec, text);
    *value = (Value){.number = (float)choice};
    return choice >= 0 || refuse(fault, "'%.60s' is not one of: %s", text, value_range_text(spec).text);
}

bool value_default(const ParamSpec *spec, Value *value)
{
    Fault fault;
    *value = (Value){.number = spec->initial};
    return param_is_numeric(spec) || value_parse(spec, spec->initial_text, value, &fault);
}

bool value_from_wavetable(Wavetable *table, Value *value)
{
    *value = (Value){.text = strdup(table->name)};
    value->wavetable = value->text ? wavetable_retain(table) : NULL;
    return value->text != NULL;
}

NumberList *list_new(const float *numbers, int count)
{
    NumberList *list = malloc(sizeof *list + count * sizeof(float));
    if (!list)
        return NULL;
    list->count = count;
    for (int i = 0; i < count; i++)
        list->values[i] = numbers[i];
    return list;
}

bool value_copy(const Value *from, Value *to)
{
    if (from->wavetable)
        return value_from_wavetable(from->wavetable, to);
    *to = (Value){.number = from->number};
    if (from->list)
        to->list = list_new(from->list->values, from->list->count);
    else if (from->text)
        to->text = strdup(from->text);
    return !from->list == !to->list && !from->text == !to->text;
}

bool value_is_same(const Value *a, const Value *b)
{
    if (a->text && b->text)
        return strcmp(a->text, b->text) == 0;
    bool same = a->number == b->number && list_length(a->list) == list_length(b->list);
    for (int i = 0; same && i < list_length(a->list); i++)
        same = a->list->values[i] == b->list->values[i];
    return same;
}

char *value_format(const ParamSpec *spec, const Value *value)
{
    return value->wavetable ? strdup(value->wavetable->text) : value_format_briefly(spec, value);
}

char *value_format_briefly(const ParamSpec *spec, const Value *value)
{
    if (spec->type == TYPE_TEXT)
        return strdup(value->text);
    if (spec->type == TYPE_CHOICE)
        return strdup(spec->choices[(int)value->number]);
    if (spec->type == TYPE_TARGET)
        return strdup(target_path(value->number).text);
    if (spec->type != TYPE_LIST)
        return strdup(number_text(value->number).text);

    size_t size = value->list->count * (sizeof(NumberText) + 2) + 1;
    char *text = calloc(size, 1);
    size_t length = 0;
    for (int i = 0; text && i < value->list->count; i++) {
        bool starts_group = spec->list->columns > 1 && i % spec->list->columns == 0;
        const char *gap = starts_group ? ", " : " ";
        length += snprintf(text + length, size - length, "%s%s", i ? gap : "",
                           (spec->flags & IS_STEPS ? step_text : number_text)(value->list->values[i]).text);
    }
    return text;
}

void value_free(Value *value)
{
    free(value->list);
    free(value->text);
    wavetable_release(value->wavetable);
    *value = (Value){0};
}

void lists_free(NumberList *const *lists, int count)
{
    for (int i = 0; i < count; i++)
        free(lists[i]);
}
