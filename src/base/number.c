#include "base/number.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char digits[] = "0123456789";

static locale_t enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous)
{
    locale_t ours = uselocale(previous);
    if (ours != previous)
        freelocale(ours);
}

NumberText number_text(float value)
{
    NumberText number;
    locale_t previous = enter_c_locale();
    int whole_digits = fabsf(value) >= 1 && fabsf(value) < 1e9F ? (int)log10(fabs((double)value)) + 1 : 1;
    for (int precision = whole_digits; precision <= FLT_DECIMAL_DIG; precision++) {
        snprintf(number.text, sizeof number.text, "%.*g", precision, value == 0 ? 0.0 : value);
        if ((float)strtod(number.text, NULL) == value)
            break;
    }
    leave_c_locale(previous);
    return number;
}

NumberText number_fixed(double value, int decimals)
{
    NumberText number;
    locale_t previous = enter_c_locale();
    snprintf(number.text, sizeof number.text, "%.*f", decimals, value);
    leave_c_locale(previous);
    return number;
}

const char *number_read(const char *text, double *value)
{
    const char *end = text + (*text == '+' || *text == '-');
    size_t count = strspn(end, digits);
    end += count;
    if (*end == 'x' || *end == 'X')
        return NULL;
    if (*end == '.')
        count += strspn(end + 1, digits);
    if (count == 0)
        return NULL;
    char *read_end = NULL;
    locale_t previous = enter_c_locale();
    *value = strtod(text, &read_end);
    leave_c_locale(previous);
    return isfinite(*value) ? read_end : NULL;
}
