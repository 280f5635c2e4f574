#include "base/report.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/utf8.h"

enum {
    CAUSE_BYTES = 1024,
    FILE_BYTES = 4000,
    LINE_BYTES = 16,
    MESSAGE_BYTES = FILE_BYTES + CAUSE_BYTES + 64
};

void report_pass_on(const Reporter *reporter, const PadloomReport *message)
{
    if (reporter && reporter->handler)
        reporter->handler(reporter->user, message);
    else
        fprintf(stderr, "%s\n", message->text);
}

void report_as(PadloomSeverity severity, const Reporter *reporter, const char *file, int line,
               const char *format, ...)
{
    char cause[CAUSE_BYTES], name[FILE_BYTES], number[LINE_BYTES] = "", text[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    utf8_make_printable(cause);
    snprintf(name, sizeof name, "%s", file ? file : "");
    utf8_make_printable(name);

    if (file && line > 0)
        snprintf(number, sizeof number, ":%d", line);
    snprintf(text, sizeof text, "%s%s%s%s%s", name, number, file ? ": " : "",
             severity == PADLOOM_WARNING ? "warning: " : "", cause);
    report_pass_on(reporter, &(PadloomReport){severity, file ? name : NULL, line, cause, text});
}

static void ignore_message(void *user, const PadloomReport *message)
{
    (void)user, (void)message;
}

const Reporter silent_reporter = {ignore_message, NULL};

static void keep_message(void *fault, const PadloomReport *message)
{
    refuse(fault, "%s", message->text);
}

Reporter reporter_into(Fault *fault)
{
    return (Reporter){keep_message, fault};
}
