#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void text_append(Text *text, const char *format, ...)
{
    size_t length = strlen(text->chars);
    va_list values;
    va_start(values, format);
    vsnprintf(text->chars + length, sizeof text->chars - length, format, values);
    va_end(values);
}

void text_append_item(Text *text, const char *item)
{
    text_append(text, "%s%s", text->chars[0] ? ", " : "", item);
}
