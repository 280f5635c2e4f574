#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/neutral.h"

static const char digits[] = "0123456789";

NumberText number_text(float value)
{
    NumberText number;
    HostModes host = neutral_enter();
    int whole_digits = fabsf(value) >= 1 && fabsf(value) < 1e9F ? (int)log10(fabs((double)value)) + 1 : 1;
    for (int precision = whole_digits; precision <= FLT_DECIMAL_DIG; precision++) {
        snprintf(number.text, sizeof number.text, "%.*g", precision, value == 0 ? 0.0 : value);
        if ((float)strtod(number.text, NULL) == value)
            break;
    }
    neutral_leave(&host);
    return number;
}

NumberText number_fixed(double value, int decimals)
{
    NumberText number;
    HostModes host = neutral_enter();
    snprintf(number.text, sizeof number.text, "%.*f", decimals, value);
    neutral_leave(&host);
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
    HostModes host = neutral_enter();
    *value = strtod(text, &read_end);
    neutral_leave(&host);
    return isfinite(*value) ? read_end : NULL;
}
