/* What this process holds, as the kernel counts it. */
#pragma once

#include <glob.h>
#include <time.h>

#include "support/test.h"

static inline int count_paths(const char *pattern)
{
    glob_t found;
    int count = glob(pattern, 0, NULL, &found) == 0 ? (int)found.gl_pathc : 0;
    globfree(&found);
    return count;
}

static inline int count_threads(void)
{
    return count_paths("/proc/self/task/*");
}

/* The kernel may list a thread for a moment after it has been joined. */
static inline void assert_threads_fall_to(int count)
{
    for (int i = 0; i < 5000 && count_threads() > count; i++)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    assert_between(count_threads(), 1, count);
}

static inline int count_mappings(const char *word)
{
    FILE *maps = fopen("/proc/self/maps", "r");
    assert_non_null(maps);
    int count = 0;
    for (char line[4096]; fgets(line, sizeof line, maps);)
        count += strstr(line, word) != NULL;
    fclose(maps);
    return count;
}
