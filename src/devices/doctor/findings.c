#include "devices/doctor/findings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

Finding *findings_add(Findings *findings, PadloomSeverity severity, const char *topic, const char *format,
                      ...)
{
    Finding *finding = severity == PADLOOM_ERROR ? &findings->items[MOST_FINDINGS - 1] : &findings->dropped;
    if (findings->count < MOST_FINDINGS)
        finding = &findings->items[findings->count++];
    *finding = (Finding){.severity = severity, .topic = topic};
    va_list values;
    va_start(values, format);
    vsnprintf(finding->text.chars, sizeof finding->text.chars, format, values);
    va_end(values);
    return finding;
}

void finding_remedy(Finding *finding, const char *remedy, const char *command_format, ...)
{
    text_append(&finding->remedy, "%s", remedy);
    if (!command_format)
        return;
    va_list values;
    va_start(values, command_format);
    vsnprintf(finding->command.chars, sizeof finding->command.chars, command_format, values);
    va_end(values);
}

void findings_visit(Findings *findings, PadloomFindingVisitor *visit, void *context)
{
    for (Finding *finding = findings->items; finding < findings->items + findings->count; finding++) {
        utf8_make_printable(finding->text.chars);
        utf8_make_printable(finding->command.chars);
        visit(context, &(PadloomFinding){finding->severity, finding->topic, finding->text.chars,
                                         finding->remedy.chars, finding->command.chars});
    }
}

Text shell_word(const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-,:=+";
    const char *quote = *word && !word[strspn(word, plain)] ? "" : "'";
    Text text = {0};
    text_append(&text, "%s", quote);
    for (; *word; word++)
        text_append(&text, *word == '\'' ? "'\\'%c" : "%c", *word);
    text_append(&text, "%s", quote);
    return text;
}
