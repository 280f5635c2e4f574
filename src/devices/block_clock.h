/* A steady estimate of when audio blocks begin. The thread that is given the blocks. */
#pragma once

#include <stdint.h>

/* An audio thread wakes late by varying amounts, and some devices ask for blocks in bursts. Neither may
 * show in the timing of notes. Start it zeroed. */
typedef struct {
    int64_t next_block_ns;
} BlockClock;

/* Call it once a block. Returns when the block was due, which is never after `now_ns`. */
int64_t block_clock_advance(BlockClock *clock, int64_t now_ns, int64_t block_ns);
