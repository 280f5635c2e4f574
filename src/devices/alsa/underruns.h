/* Tells underruns that a longer buffer would cure from a passing hiccup, and from a synth that is too slow
 * for any buffer. Audio thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A run of underruns that follow closely on one another. Start it zeroed. */
typedef struct {
    int count;
    int64_t first_ns, latest_ns;
    int64_t work_ns, sound_ns; /* Since the first: the time spent rendering, and the length of the result. */
} Underruns;

void underruns_add_block(Underruns *run, int64_t work_ns, int64_t sound_ns);

/* Returns whether the buffer is too short. */
bool underruns_add(Underruns *run, int64_t now_ns);
