/* A progress bar on standard error, drawn only when that is a terminal. Main thread. */
#pragma once

#include <stdbool.h>

typedef struct {
    bool is_shown;
    double drawn_at_s;
} Progress;

Progress progress_begin(void);
void progress_show(Progress *progress, double share);

/* Wipes the bar, for good. */
void progress_end(Progress *progress);
