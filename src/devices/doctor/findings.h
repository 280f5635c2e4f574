/* The doctor's report, as it grows. One thread at a time, never the audio thread. */
#pragma once

#include "base/text.h"
#include "padloom/service.h"

enum { MOST_FINDINGS = 96 };

typedef struct {
    PadloomSeverity severity;
    const char *topic; /* a literal */
    Text text, remedy, command;
} Finding;

/* All zeros is empty. When it is full, a fault takes the last place, and anything less is dropped. */
typedef struct {
    Finding items[MOST_FINDINGS], dropped;
    int count;
} Findings;

/* The result is never NULL, and is for finding_remedy(). */
Finding *findings_add(Findings *findings, PadloomSeverity severity, const char *topic, const char *format,
                      ...) __attribute__((format(printf, 4, 5)));

/* Says what to do in words, and then gives the line to type, which may be NULL. */
void finding_remedy(Finding *finding, const char *remedy, const char *command_format, ...)
    __attribute__((format(printf, 3, 4)));

/* The texts are made safe for a terminal first, as devices and programs choose their own names. */
void findings_visit(Findings *findings, PadloomFindingVisitor *visit, void *context);

/* A word as a shell needs it. */
Text shell_word(const char *word);
