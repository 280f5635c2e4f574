/* What the audio thread shows to those who watch: each part's modulation, and the latest sound. */
#pragma once

#include <stdatomic.h>

#include "params/params.h"

/* What can be watched: a part, by its index, or the output. */
enum { MONITOR_OUTPUT = MAX_PARTS, MONITOR_SUBJECTS };

/* Twice the window is kept, so that it can be read while more is written. */
enum { MONITOR_WINDOW_FRAMES = 8192, MONITOR_KEPT_FRAMES = 2 * MONITOR_WINDOW_FRAMES };

typedef struct {
    atomic_uint watched; /* a bit for each subject; the control thread's to write */
    atomic_uint shown;   /* those of them whose values below are up to date */
    _Atomic float changes[MAX_PARTS][MAX_ROUTES], sources[MAX_PARTS][ROUTE_SOURCES_COUNT];
    _Atomic float samples[2][MONITOR_KEPT_FRAMES];
    atomic_uint written_frames;
    uint32_t unbroken_frames; /* up to a window */
} Monitor;
