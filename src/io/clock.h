/* Monotonic time, and a steady estimate of when audio blocks begin. Any thread. */
#pragma once

#include <stdint.h>

enum { NS_PER_MS = 1000000, NS_PER_S = 1000000000, MS_PER_S = 1000 };

int64_t clock_now_ns(void);
void clock_sleep_until(int64_t time_ns);
int64_t clock_frames_to_ns(uint32_t frames, uint32_t rate_hz);

/* An audio thread wakes late by varying amounts, and some devices ask for blocks in bursts. Neither may
 * show in the timing of notes. Start it zeroed. */
typedef struct {
    int64_t next_block_ns;
} BlockClock;

/* Call it once a block. Returns when the block was due, which is never after `now_ns`. */
int64_t block_clock_advance(BlockClock *clock, int64_t now_ns, int64_t block_ns);
