/* What the kernel tells of the machine, in /proc, /sys, /dev and /run. Any thread but the audio thread.
 * $PADLOOM_SYSTEM_ROOT is put before each of these paths, so a folder can stand for another machine. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include "base/text.h"

typedef struct {
    char chars[PATH_MAX];
} SystemPath;

SystemPath system_path(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* What follows `key` on the first line that starts with it, without the blanks around it. Empty if there is
 * no such line, or no such file. */
Text system_read(const char *path, const char *key);

/* Visits what the pattern matches, in order, until the visitor returns false. */
void system_visit(const char *pattern, bool (*visit)(void *user, const char *path), void *user);

/* All zeros is none. */
typedef struct {
    int id;
    char name[32];
} Process;

Process process_self(void);

/* The process that a thread belongs to. Its name is empty if that is hidden from this user. */
Process process_of(int thread_id);

Process process_named(const char *name);

/* One that has a file open whose name matches the pattern. Only root sees those of other users. */
Process process_holding(const char *pattern);

/* Such as `mpv (process 812)`, or `another program`. */
Text process_describe(Process process);
