#include "base/report.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/utf8.h"

enum { CAUSE_BYTES = 1024, MESSAGE_BYTES = 4096 + CAUSE_BYTES };

void report(const Reporter *reporter, const char *file, int line, const char *format, ...)
{
    char cause[CAUSE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    char message[MESSAGE_BYTES];
    if (file && line > 0)
        snprintf(message, sizeof message, "%.4000s:%d: %s", file, line, cause);
    else if (file)
        snprintf(message, sizeof message, "%.4000s: %s", file, cause);
    else
        snprintf(message, sizeof message, "%s", cause);
    utf8_make_printable(message);

    if (reporter && reporter->handler)
        reporter->handler(reporter->user, message);
    else
        fprintf(stderr, "%s\n", message);
}
