#include "import/xiz/import.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"
#include "base/utf8.h"
#include "dsp/random.h"
#include "params/path.h"
#include "params/travel.h"

void import_warn(Import *import, const XizNode *node, const char *format, ...)
{
    if (import->is_unheard)
        return;
    char text[WARNING_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    uint64_t hash = 0;
    for (const char *letter = text; *letter; letter++)
        hash = random_mix(hash + (unsigned char)*letter);
    for (int i = 0; i < import->warning_count && i < MOST_WARNINGS; i++)
        if (import->warnings[i] == hash)
            return;
    if (import->warning_count < MOST_WARNINGS) {
        import->warnings[import->warning_count] = hash;
        report_warning(import->reporter, import->name, node ? xiz_line(node) : 0, "%s", text);
    } else if (import->warning_count == MOST_WARNINGS) {
        report_warning(import->reporter, import->name, 0, "further settings could not be converted");
    }
    import->warning_count += import->warning_count <= MOST_WARNINGS;
}

static float rounded(float number, int digits)
{
    if (!(fabsf(number) > 1e-9F) || isinf(number))
        return isinf(number) ? number : 0;
    double scale = pow(10, digits - 1 - floor(log10(fabs((double)number))));
    return (float)(round(number * scale) / scale);
}

static void put(Import *import, int item, Value value)
{
    import->has_failed |= !import->put(import->user, param_beside(import->at, item), value);
}

void import_number_over(Import *import, int item, float number, float usual)
{
    ParamAddress address = param_beside(import->at, item);
    const ParamSpec *spec = param_spec(address);
    number = spec->type == TYPE_REAL ? rounded(number, 5) : number;
    float held = param_snap(spec, number);
    if (spec->type == TYPE_REAL && fabsf(held - number) > 0.02F * fabsf(held) + 1e-3F)
        import_warn(import, NULL, "%s would be %s, and is limited to %s",
                    path_of(address, PATH_SHORTEST).text, number_text(number).text, number_text(held).text);
    if (held != usual)
        put(import, item, (Value){.number = held});
}

void import_number(Import *import, int item, float number)
{
    import_number_over(import, item, number, param_spec(param_beside(import->at, item))->initial);
}

void import_list(Import *import, int item, float *numbers, int count)
{
    const ListShape *shape = param_spec(param_beside(import->at, item))->list;
    for (int i = 0; i < count; i++)
        numbers[i] = clamp(rounded(numbers[i], item == P_PAD_ANCHORS ? 7 : 4), shape->min[i % shape->columns],
                           shape->max[i % shape->columns]);
    NumberList *list = list_new(numbers, count);
    if (list)
        put(import, item, (Value){.list = list});
    import->has_failed |= !list;
}

void import_text(Import *import, int item, const char *text)
{
    static const char spaces[] = " \t\r\n";
    text += strspn(text, spaces);
    size_t length = strnlen(text, TEXT_MAX_BYTES);
    if (text[length])
        import_warn(import, NULL, "a text is cut at %d bytes", TEXT_MAX_BYTES);
    while (length > 0 && (strchr(spaces, text[length - 1]) || (text[length] & 0xC0) == 0x80))
        length--;
    char *copy = length > 0 ? strndup(text, length) : NULL;
    if (copy)
        put(import, item, (Value){.text = copy});
    import->has_failed |= length > 0 && !copy;
}
