#include "devices/doctor/system.h"

#include <fnmatch.h>
#include <glob.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/trim.h"

typedef struct {
    const char *wanted;
    Process found;
} Search;

SystemPath system_path(const char *format, ...)
{
    const char *root = getenv("PADLOOM_SYSTEM_ROOT");
    SystemPath path;
    snprintf(path.chars, sizeof path.chars, "%s", root ? root : "");
    size_t length = strlen(path.chars);
    va_list values;
    va_start(values, format);
    vsnprintf(path.chars + length, sizeof path.chars - length, format, values);
    va_end(values);
    return path;
}

Text system_read(const char *path, const char *key)
{
    Text value = {0};
    FILE *file = fopen(path, "re");
    if (!file)
        return value;
    for (char line[TEXT_BYTES]; fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        if (strncmp(line, key, strlen(key)) == 0) {
            text_append(&value, "%s", text_trim(line + strlen(key)));
            break;
        }
    }
    fclose(file);
    return value;
}

void system_visit(const char *pattern, bool (*visit)(void *user, const char *path), void *user)
{
    glob_t matches = {0};
    if (glob(pattern, 0, NULL, &matches) == 0)
        for (size_t i = 0; i < matches.gl_pathc && visit(user, matches.gl_pathv[i]); i++)
            continue;
    globfree(&matches);
}

static int number_in(const char *text)
{
    return (int)strtol(text, NULL, 10);
}

Process process_self(void)
{
    return process_of(number_in(system_read(system_path("/proc/self/status").chars, "Tgid:").chars));
}

Process process_of(int thread_id)
{
    int id = number_in(system_read(system_path("/proc/%d/status", thread_id).chars, "Tgid:").chars);
    Process process = {.id = id ? id : thread_id};
    snprintf(process.name, sizeof process.name, "%.31s",
             system_read(system_path("/proc/%d/comm", process.id).chars, "").chars);
    return process;
}

/* Of a path under /proc/ID. */
static Process owner_of(const char *path)
{
    return process_of(number_in(path + strlen(system_path("/proc/").chars)));
}

static bool compare_name(void *user, const char *path)
{
    Search *search = user;
    if (strcmp(system_read(path, "").chars, search->wanted) == 0)
        search->found = owner_of(path);
    return !search->found.id;
}

Process process_named(const char *name)
{
    Search search = {.wanted = name};
    system_visit(system_path("/proc/[0-9]*/comm").chars, compare_name, &search);
    return search.found;
}

static bool compare_link(void *user, const char *path)
{
    Search *search = user;
    char target[PATH_MAX] = "";
    if (readlink(path, target, sizeof target - 1) > 0 &&
        (strcmp(search->wanted, target) == 0 || fnmatch(search->wanted, target, 0) == 0))
        search->found = owner_of(path);
    return !search->found.id;
}

Process process_holding(const char *pattern)
{
    Search search = {.wanted = pattern};
    system_visit(system_path("/proc/[0-9]*/fd/*").chars, compare_link, &search);
    return search.found;
}

Text process_describe(Process process)
{
    Text text = {0};
    text_append(&text, "%s", *process.name ? process.name : "another program");
    if (process.id)
        text_append(&text, " (process %d)", process.id);
    return text;
}
