#include "devices/block_clock.h"

#include "base/clock.h"

enum {
    /* Lateness is followed slowly, since only a lasting one means that the device's clock has drifted. */
    DRIFT_SMOOTHING_BLOCKS = 64,
    /* Later than this and two blocks, the device has stalled and the count starts afresh. */
    STALL_NS = 50 * NS_PER_MS
};

int64_t block_clock_advance(BlockClock *clock, int64_t now_ns, int64_t block_ns)
{
    int64_t late_ns = now_ns - clock->next_block_ns;
    int64_t due_ns = now_ns;
    if (late_ns > 0 && late_ns < STALL_NS + 2 * block_ns)
        due_ns = clock->next_block_ns + late_ns / DRIFT_SMOOTHING_BLOCKS;
    clock->next_block_ns = due_ns + block_ns;
    return due_ns;
}
