/* Where errors and warnings go. Any thread but the audio thread. */
#pragma once

/* Messages go to `handler`, or to standard error when it or the reporter is NULL. */
typedef struct {
    void (*handler)(void *user, const char *message);
    void *user;
} Reporter;

/* Sends `file:line: cause`. The line is left out when 0, and the file when NULL. The message is one line
 * of valid UTF-8 and bounded length, whatever users' text it quotes. */
void report(const Reporter *reporter, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
