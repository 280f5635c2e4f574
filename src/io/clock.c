#include "io/clock.h"

#include <errno.h>
#include <time.h>

enum {
    /* Lateness is followed slowly, since only a lasting one means that the device's clock has drifted. */
    DRIFT_SMOOTHING_BLOCKS = 64,
    /* Later than this and two blocks, the device has stalled and the count starts afresh. */
    STALL_NS = 50 * NS_PER_MS
};

int64_t clock_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

void clock_sleep_until(int64_t time_ns)
{
    struct timespec time = {.tv_sec = (time_t)(time_ns / NS_PER_S), .tv_nsec = (long)(time_ns % NS_PER_S)};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL) == EINTR) {
    }
}

int64_t clock_frames_to_ns(uint32_t frames, uint32_t rate_hz)
{
    return (int64_t)frames * NS_PER_S / rate_hz;
}

int64_t block_clock_advance(BlockClock *clock, int64_t now_ns, int64_t block_ns)
{
    int64_t late_ns = now_ns - clock->next_block_ns;
    int64_t due_ns = now_ns;
    if (late_ns > 0 && late_ns < STALL_NS + 2 * block_ns)
        due_ns = clock->next_block_ns + late_ns / DRIFT_SMOOTHING_BLOCKS;
    clock->next_block_ns = due_ns + block_ns;
    return due_ns;
}
