/* Where errors, warnings and notices go. Any thread but the audio thread. */
#pragma once

#include "base/fault.h"
#include "padloom/padloom.h"

/* Messages go to `handler`, or to standard error when it or the reporter is NULL. */
typedef struct {
    PadloomReportHandler *handler;
    void *user;
} Reporter;

/* Sends `file:line: cause`, with `warning: ` before the cause of a warning. The line is left out when 0, and
 * the file when NULL. The message is one line of valid UTF-8 and bounded length, whatever users' text it
 * quotes. */
void report_as(PadloomSeverity severity, const Reporter *reporter, const char *file, int line,
               const char *format, ...) __attribute__((format(printf, 5, 6)));

#define report(...) report_as(PADLOOM_ERROR, __VA_ARGS__)
#define report_warning(...) report_as(PADLOOM_WARNING, __VA_ARGS__)
#define report_notice(...) report_as(PADLOOM_NOTICE, __VA_ARGS__)

void report_pass_on(const Reporter *reporter, const PadloomReport *message);

extern const Reporter silent_reporter;

/* Puts each message in the fault, over the one before. */
Reporter reporter_into(Fault *fault);
